# Each work by the words that cite it.
Aboy et al. 2006: >-
  Aboy M, Hornero R, Abásolo D, Álvarez D (2006). Interpretation of the Lempel-Ziv complexity
  measure in the context of biomedical signal analysis. IEEE Transactions on Biomedical Engineering
  53(11), 2282–2288.
Anderson 2001: >-
  Anderson MJ (2001). A new method for non-parametric multivariate analysis of variance. Austral
  Ecology 26(1), 32–46.
Anderson 2006: >-
  Anderson MJ (2006). Distance-based tests for homogeneity of multivariate dispersions. Biometrics
  62(1), 245–253.
Baim et al. 1986: >-
  Baim DS, Colucci WS, Monrad ES, et al. (1986). Survival of patients with severe congestive heart
  failure treated with oral milrinone. Journal of the American College of Cardiology 7(3), 661–670.
Bauer et al. 2006: >-
  Bauer A, Kantelhardt JW, Barthel P, et al. (2006). Deceleration capacity of heart rate as a
  predictor of mortality after myocardial infarction: cohort study. Lancet 367(9523), 1674–1681.
Bingham et al. 1982: >-
  Bingham C, Arbogast B, Cornélissen Guillaume G, Lee JK, Halberg F (1982). Inferential statistical
  methods for estimating and comparing cosinor parameters. Chronobiologia 9(4), 397–439.
Brennan et al. 2001: >-
  Brennan M, Palaniswami M, Kamen P (2001). Do existing measures of Poincaré plot geometry reflect
  nonlinear features of heart rate variability? IEEE Transactions on Biomedical Engineering 48(11),
  1342–1347.
Costa et al. 2002: >-
  Costa M, Goldberger AL, Peng CK (2002). Multiscale entropy analysis of complex physiologic time
  series. Physical Review Letters 89(6), 068102.
Costa et al. 2017: >-
  Costa MD, Davis RB, Goldberger AL (2017). Heart rate fragmentation: a new approach to the analysis
  of cardiac interbeat interval dynamics. Frontiers in Physiology 8, 255.
Degli Esposti et al. 2007: >-
  Degli Esposti M, Farinelli C, Manca M, Tolomelli A (2007). A similarity measure for biological
  signals: new applications to HRV analysis. Pushpa Publishing House.
Fischer et al. 2013: >-
  Fischer C, Koblmüller S, Gülly C, et al. (2013). Complete mitochondrial DNA sequences of the
  threadfin cichlid (Petrochromis trewavasae) and the blunthead cichlid (Tropheus moorii) and
  patterns of mitochondrial genome evolution in cichlid fishes. PLoS ONE 8(6), e67048.
Giuliani and Colosimo 1997: >-
  Giuliani A, Colosimo A (1997). Complexity and aging as correlated with heartbeat dynamics. In:
  Complexity in the Living: A Modelistic Approach. Proceedings of an international meeting, Rome.
Goldberger et al. 2000: >-
  Goldberger AL, Amaral LAN, Glass L, et al. (2000). PhysioBank, PhysioToolkit, and PhysioNet:
  components of a new research resource for complex physiologic signals. Circulation 101(23),
  e215–e220.
Gower 1966: >-
  Gower JC (1966). Some distance properties of latent root and vector methods used in multivariate
  analysis. Biometrika 53(3–4), 325–338.
Hedges 1981: >-
  Hedges LV (1981). Distribution theory for Glass's estimator of effect size and related estimators.
  Journal of Educational Statistics 6(2), 107–128.
Holm 1979: >-
  Holm S (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal of
  Statistics 6(2), 65–70.
Iyengar et al. 1996: >-
  Iyengar N, Peng CK, Morin R, Goldberger AL, Lipsitz LA (1996). Age-related alterations in the
  fractal scaling of cardiac interbeat interval dynamics. American Journal of Physiology 271(4),
  R1078–R1084.
Karamanos et al. 2004: >-
  Karamanos K, Nikolopoulos S, Hizanidis K (2004). Block entropy analysis of long recorded
  electrocardiograms as a good way for discrimination between normal subjects and coronary patients.
  International Journal of Computing Anticipatory Systems 15, 57–71.
Kyselova et al.: >-
  Kyselova O, Nastenko Ie, Gerasymchuk M. Heart rate complexity definition using Kolmogorov
  algorithmic complexity method.
Lempel and Ziv 1976: >-
  Lempel A, Ziv J (1976). On the complexity of finite sequences. IEEE Transactions on Information
  Theory 22(1), 75–81.
McGraw and Wong 1996: >-
  McGraw KO, Wong SP (1996). Forming inferences about some intraclass correlation coefficients.
  Psychological Methods 1(1), 30–46.
Miettinen and Nurminen 1985: >-
  Miettinen O, Nurminen M (1985). Comparative analysis of two rates. Statistics in Medicine 4(2),
  213–226.
Otu and Sayood 2003: >-
  Otu HH, Sayood K (2003). A new sequence distance measure for phylogenetic tree construction.
  Bioinformatics 19(16), 2122–2130.
Peng et al. 1995: >-
  Peng CK, Havlin S, Stanley HE, Goldberger AL (1995). Quantification of scaling exponents and
  crossover phenomena in nonstationary heartbeat time series. Chaos 5(1), 82–87.
Porta et al. 2001: >-
  Porta A, Guzzetti S, Montano N, et al. (2001). Entropy, entropy rate, and pattern classification
  as tools to typify complexity in short heart period variability series. IEEE Transactions on
  Biomedical Engineering 48(11), 1282–1291.
Richman and Moorman 2000: >-
  Richman JS, Moorman JR (2000). Physiological time-series analysis using approximate entropy and
  sample entropy. American Journal of Physiology: Heart and Circulatory Physiology 278(6),
  H2039–H2049.
Saitou and Nei 1987: >-
  Saitou N, Nei M (1987). The neighbor-joining method: a new method for reconstructing phylogenetic
  trees. Molecular Biology and Evolution 4(4), 406–425.
Salvador and Chan 2007: >-
  Salvador S, Chan P (2007). Toward accurate dynamic time warping in linear time and space.
  Intelligent Data Analysis 11(5), 561–580.
Task Force 1996: >-
  Task Force of the European Society of Cardiology and the North American Society of Pacing and
  Electrophysiology (1996). Heart rate variability: standards of measurement, physiological
  interpretation, and clinical use. Circulation 93(5), 1043–1065.
Vlachothanasi and Manis 2017: >-
  Vlachothanasi S, Manis G (2017). Using distances to classify recordings of young and elderly
  subjects.
Westfall and Young 1993: >-
  Westfall PH, Young SS (1993). Resampling-Based Multiple Testing: Examples and Methods for p-Value
  Adjustment. Wiley, New York.
