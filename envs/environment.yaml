# From the checkout: conda env create -f envs/environment.yaml
name: heartstrings
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11,<3.14
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable ..
