"""Small valid files of the formats of sequences and matrices. All is made up."""

from read_fixtures import annotations, note, word

EMBL = """\
ID   ZZ000001; SV 2; circular; genomic DNA; STD; MAM; 24 BP.
XX
AC   ZZ000001;
XX
DE   A made-up mitochondrion,
DE   complete genome
XX
FH   Key             Location/Qualifiers
FT   source          1..24
XX
SQ   Sequence 24 BP;
     acgtacgtnn ggccttaarc acgt                                               24
//
"""
# Each alignment holds these three.
ALIGNED = {"vole": "ACGTACGTAC-GTTAA", "shrew": "ACGAACGTACCGTTAG", "seal": "TCGTAC--ACCGTNAA"}
CLUSTAL = """\
CLUSTAL W (1.83) multiple sequence alignment

vole       ACGTACGTAC 10
shrew      ACGAACGTAC 10
seal       TCGTAC--AC 8
            ** **  **

vole       -GTTAA 15
shrew      CGTTAG 16
seal       CGTNAA 14
            ** *
"""
PHYLIP = """\
 3 16
vole      ACGTA CGTAC
shrew     ACGAA CGTAC
seal      TCGTA C--AC

          -GTTA A
          CGTTA G
          CGTNA A
"""
STOCKHOLM = """\
# STOCKHOLM 1.0
#=GF ID made-up

vole         ACGUACGUAC
shrew        ACGAACGUAC
seal         UCGUAC..AC
#=GC SS_cons <<<....>>>

vole         .GUUAA
shrew        CGUUAG
seal         CGUNAA
#=GC SS_cons ......
//
"""
NEXUS = """\
#NEXUS
[It's made up; all of it]
BEGIN DATA;
  DIMENSIONS NTAX=3 NCHAR=16;
  FORMAT DATATYPE=DNA MISSING=? GAP=- MATCHCHAR=. INTERLEAVE;
  MATRIX
  vole   ACGTACGTAC [10]
  shrew  ...A......
  'seal' T.....--..

  vole   -GTTAA
  shrew  C....G
  'seal' C..?..
  ;
END;
"""
MSF = """\
PileUp

  a.msf  MSF: 16  Type: N  Check: 0 ..

 Name: vole oo  Len: 16  Check: 0  Weight: 1.0
 Name: shrew oo  Len: 16  Check: 0  Weight: 1.0
 Name: seal oo  Len: 16  Check: 0  Weight: 1.0

//

       1        10
 vole  ACGTA CGTAC
shrew  ACGAA CGTAC
 seal  TCGTA C..AC

 vole  ~GTTA A
shrew  CGTTA G
 seal  CGTNA A
"""
SEEDS = {
    "a.embl": EMBL + EMBL.replace("ZZ", "YY"),
    "a.aln": CLUSTAL,
    "a.phy": PHYLIP,
    "sequential.phy": "2 12\nGrey seal ACGTAC\nGTACGT\nVole 1    ..A...\n...T-?\n",
    "a.sto": STOCKHOLM,
    "a.nex": NEXUS,
    "a.msf": MSF,
    "bare.seq": " 1 acgtacgtnn ggccttaarc\n21 acgt\n",
    "titles.fasta": ">Common vole\nACGT??AC~\n>Common shrew\n..A.....G\n",
    "own.wabp": annotations([100, 104, 98] * 4, word(22) + note(b"## time resolution: 1.28E2")),
    "matrix.mash": "a\ta\t0\t0\t9/9\nb\ta\t0.1\t0\t5/9\na\tb\t0.1\t0\t5/9\nb\tb\t0\t0\t9/9\n",
    "matrix.pairs": "from,to,distance\na,b,0.5\na,c,1\nb,c,2\n",
    "matrix.upper": "id,a,b,c\na,0,0.5,1\nb,NA,0,2\nc,,,0\n",
    "matrix.dist": "  a   b\nb 0.5\nc 1   2\n",
    "matrix.triangle": "4\na\t0.1\t0.6\t0.7\nb\t0.7\t0.8\nc\t0.2\nd\n",
}
