$schema: https://json-schema.org/draft/2020-12/schema
description: A heartstrings config. config/README.md explains it; kinds/ adds each kind's settings.
type: object
additionalProperties: false
properties:
  results: {type: string, pattern: "^[^{}]+$", hint: "a folder without { or }"}
  downloads: {type: string, minLength: 1}
  mirror: {type: [string, "null"]}
  seed: {type: integer, minimum: 0}
  papers:
    anyOf: [{type: boolean}, {const: auto}, {type: array, items: {type: string}}]
    hint: "true, false, auto, or a list of folders such as [degli_esposti]"
  block_size: {type: integer, minimum: 2}
  network:
    type: object
    additionalProperties: false
    properties:
      timeout: {type: number, exclusiveMinimum: 0}
      attempts: {type: integer, minimum: 1}
      physionet: {type: string}
      ncbi: {type: string}
  segments:
    type: object
    additionalProperties: {$ref: "#/$defs/segment"}
  datasets:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties: {$ref: "#/$defs/dataset"}
  experiments:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties: {type: [object, "null"]}

$defs:
  name:
    type: string
    pattern: "^\\w[\\w .+-]{0,79}$"
    hint: "a name of letters, digits, spaces and _ . + -, since it names files"
  texts: {type: array, items: {type: string}}
  coding:
    type: string
    pattern: "^(sign|median|steps[35]|pnn[1-9][0-9]{0,2}|ordinal[2-5]|(equal|quantile)([2-9]|[1-9][0-9]|1[0-9][0-9]|2[0-4][0-9]|25[0-6]))$"
    hint: "sign, steps3, steps5, pnn<ms>, ordinal<2-5>, median, equal<letters> or quantile<letters>"
  classifier: {enum: [nearest_group, nearest_neighbour, centred, label_blind, joint]}
  where:
    type: object
    additionalProperties:
      type: [string, array, object]
      items: {type: string}
      additionalProperties: false
      properties: {min: {type: number}, max: {type: number}}

  segment:
    type: object
    additionalProperties: false
    properties:
      rule: {enum: [highest_rate, lowest_rate]}
      clock:
        type: string
        pattern: "^([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?$"
        hint: "a time such as 22:30"
      offset_hours: {type: number, minimum: 0}
      hours: {type: number, exclusiveMinimum: 0}

  dataset:
    type: object
    additionalProperties: false
    properties:
      physionet: {type: string, pattern: "^\\w[\\w.-]*$", hint: "a database's name, such as nsrdb"}
      version: {type: string, pattern: "^\\w[\\w.-]*$", hint: "a version such as 1.0.0"}
      annotator: {type: string, pattern: "^\\w+$", hint: "a file extension such as atr"}
      records: {$ref: "#/$defs/texts"}
      ncbi:
        type: [array, object]
        minItems: 1
        items: &accession
          type: string
          pattern: "^[A-Za-z][A-Za-z0-9_]*(\\.[0-9]+)?$"
          hint: "an accession such as NC_000913"
        propertyNames: *accession
        additionalProperties: {type: [string, "null"]}
      lengths: {type: object, additionalProperties: {type: integer, minimum: 1}}
      folder: {type: string}
      pattern: {type: string, pattern: "^[^/]", hint: "a pattern such as *.txt"}
      files: {$ref: "#/$defs/texts"}
      sheet: {type: string}
      simulate:
        type: object
        additionalProperties: false
        required: [groups]
        properties:
          model: {enum: [heart, genome]}
          hours: {type: number, minimum: 0.01, maximum: 480}
          rate: {type: number, minimum: 50, maximum: 10000}
          bases: {type: integer, minimum: 100, maximum: 20000000}
          groups:
            type: object
            minProperties: 1
            propertyNames: {$ref: "#/$defs/name"}
            additionalProperties:
              type: object
              additionalProperties: false
              required: [count]
              properties:
                count: {type: integer, minimum: 1}
                variability: {type: number, exclusiveMinimum: 0, maximum: 3}
                ectopic_share: {type: number, minimum: 0, maximum: 0.3}
                age: {type: number}
      unit: {enum: [ms, s, samples]}
      rate: {type: number, exclusiveMinimum: 0}
      column: {type: string}
      values: {enum: [intervals, times]}
      decimal: {enum: [point, comma]}
      encoding: {type: string}
      worksheet: {type: string}
      contigs: {enum: [separate, join]}
      stand_in: {type: string}
      citation: {type: string}
      licence: {type: string}

  groups:
    type: [object, array, "null"]
    items: {type: string}
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        dataset: {type: string}
        ids: {$ref: "#/$defs/texts"}
        exclude: {$ref: "#/$defs/texts"}
        where: {$ref: "#/$defs/where"}
        take:
          type: array
          items: {type: integer, minimum: 1}
          minItems: 2
          maxItems: 2
          hint: "a first and a last place, such as [1, 13]"
        segment: {type: string}
        references: {$ref: "#/$defs/texts"}

  experiment:
    properties:
      kind: {type: string}
      title: {type: string}
      folder: {$ref: "#/$defs/name"}
      dataset: {type: [string, array, "null"], items: {type: string}}
      group_by: {type: [string, "null"]}
      groups: {$ref: "#/$defs/groups"}
      stand_in: {type: [string, "null"]}
      segment: {type: string, default: full}
      beats: {enum: [all, normal], default: all}
      grid: {type: [number, "null"], minimum: 1}
      length:
        anyOf: [{type: integer, minimum: 2}, {const: shortest}, {type: "null"}]
        hint: "a number of intervals or bases, or shortest"
      outputs:
        type: object
        additionalProperties:
          anyOf: [{const: false}, {$ref: "#/$defs/name"}]
          hint: "a file name without its extension, or false"
      published:
        type: [object, "null"]
        additionalProperties: {type: string}

  validation:
    properties:
      ties: {enum: [fall, rise], default: fall}
      metric: {enum: [lz, lz-max, euclidean, manhattan, dtw], default: lz}
      evaluation: {enum: [leave_one_out, fixed, random, k_fold, null], default: leave_one_out}
      references: {type: integer, minimum: 1, default: 5}
      repeats: {type: integer, minimum: 1, default: 100}
      folds: {type: integer, minimum: 2, default: 5}
      permutations: {type: integer, minimum: 0, default: 199}
