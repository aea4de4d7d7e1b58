"""The works that the relations cite, and the programs that their tests compare them with.

A work that is not marked as opened is cited from a language model's memory, and says so wherever
it is shown. The titles of papers are those in the reference lists of the libraries ht and fluids.
A paper that they do not list has no title here.
"""

from xlthermo.core.sources import Work

# The courses. Their copies have no title pages, so each is named by its subject.
BUILDINGS = Work("The course on building physics (in Ukrainian)", opened=True)
BURIED_PIPES = Work("The course on buried pipes (in Ukrainian)", opened=True)
CONDUCTION = Work("The course on heat conduction (in Russian)", opened=True)
EXCHANGERS = Work("The course on heat exchangers (in Ukrainian)", opened=True)
PLANTS = Work("The course on plant optimisation (in Ukrainian)", opened=True)

# Programs, for `checked=`.
COOLPROP = "CoolProp"
FLUIDS = "the Python library fluids"
HT = "the Python library ht"
PSYCHROLIB = "PsychroLib"
XSTEAM = "pyXSteam"

# Programs whose data or equations are used.
COOLPROP_DATA = Work("CoolProp, the library of fluid properties", opened=True)
FLUIDS_DATA = Work("fluids, the Python library of fluid dynamics", opened=True)
HT_DATA = Work("ht, the Python library of heat transfer", opened=True)
PINT = Work("Pint, the Python library of units", opened=True)

# Standards and handbooks.
ASHRAE = Work("ASHRAE Handbook, Fundamentals")
ASME_B36 = Work("ASME B36.10M and B36.19M")
ASTM_C680 = Work("ASTM C680")
CRANE = Work("Crane Co., Flow of Fluids Through Valves, Fittings, and Pipe")
ESDU_86022 = Work("ESDU 86022, High-Fin Staggered Tube Banks, 1986")
IAPWS_IF97 = Work("IAPWS R7-97(2012), the industrial formulation IF97 for water and steam")
IAPWS_TRANSPORT = Work("IAPWS R12-08 and R15-11, viscosity and thermal conductivity of water")
IEC_60534 = Work("IEC 60534")
INSULATION_HANDBOOK = Work(
    "Thermal Insulation Association of Southern Africa, Thermal Insulation Handbook, 2001",
    opened=True,
)
ISO_6946 = Work("ISO 6946")
ISO_13788 = Work("ISO 13788")
SNIP = Work("SNiP II-3-79")
TEMA = Work("Standards of the Tubular Exchanger Manufacturers Association (TEMA)")
VDI = Work("VDI Heat Atlas, 2nd edition, 2010")

# Books.
BERGMAN = Work("Bergman, Lavine, Incropera and DeWitt, Introduction to Heat Transfer, 2011")
KERN = Work("Kern, Process Heat Transfer, 1950")
KERN_KRAUS = Work("Kern and Kraus, Extended Surface Heat Transfer, 1972")
MCADAMS = Work("McAdams, Heat Transmission, 3rd edition")

# Papers.
BRIGGS_YOUNG = Work(
    "Briggs and Young, Convection Heat Transfer and Pressure Drop of Air Flowing across Triangular "
    "Banks of Finned Tubes, 1963"
)
CHURCHILL_BERNSTEIN = Work(
    "Churchill and Bernstein, A Correlating Equation for Forced Convection from Gases and Liquids "
    "to a Circular Cylinder in Crossflow, 1977"
)
CHURCHILL_CHU_CYLINDER = Work(
    "Churchill and Chu, Correlating Equations for Laminar and Turbulent Free Convection from a "
    "Horizontal Cylinder, 1975"
)
CHURCHILL_CHU_WALL = Work(
    "Churchill and Chu, Correlating Equations for Laminar and Turbulent Free Convection from a "
    "Vertical Plate, 1975"
)
COLEBROOK = Work("Colebrook, Turbulent Flow in Pipes, 1939")
COOPER = Work("Cooper, Saturation and Nucleate Pool Boiling: A Simple Correlation, 1984")
ERGUN = Work("Ergun, Fluid Flow through Packed Columns, 1952")
GNIELINSKI = Work(
    "Gnielinski, New Equation for Heat and Mass Transfer in Turbulent Pipe and Channel Flow, 1976"
)
LIU_WINTERTON = Work(
    "Liu and Winterton, A General Correlation for Saturated and Subcooled Flow Boiling in Tubes "
    "and Annuli, 1991"
)
MARTIN = Work(
    "Martin, A Theoretical Approach to Predict the Performance of Chevron-Type Plate Heat "
    "Exchangers, 1996"
)
MULLER_STEINHAGEN_HECK = Work(
    "Müller-Steinhagen and Heck, A Simple Friction Pressure Drop Correlation for Two-Phase Flow in "
    "Pipes, 1986"
)
ROBBINS = Work("Robbins, Improved Pressure Drop Prediction with a New Correlation, 1991")
SCHMIDT = Work("Schmidt, Wärmeübergang und Druckverlust in Rohrschlangen, 1967")
SHAH = Work(
    "Shah, A General Correlation for Heat Transfer during Film Condensation inside Pipes, 1979"
)
ZUBER = Work("Zuber, On the Stability of Boiling Heat Transfer, 1958")
ZUKAUSKAS = Work("Zukauskas, Heat Transfer from Tubes in Crossflow, 1972")

# Methods that are known here by their authors alone.
BAIN_HOUGEN = Work("Bain and Hougen's correlation for flooding")
BUCK = Work("Buck's equation for the saturation pressure of water")
CHANNIWALA_PARIKH = Work("Channiwala and Parikh's correlation for heating values")
HOTTEL = Work("Hottel's method for the radiation of gases")
LECKNER = Work("Leckner's correlation for the emissivity of gases")
MINTON = Work("Minton's method for spiral plate exchangers")
ONDA = Work("Onda's correlations for packed towers")
TABOREK = Work("Taborek's form of the Bell–Delaware method")
WALLENTEN = Work("Wallentén's formulas for the heat loss of buried pipes")
