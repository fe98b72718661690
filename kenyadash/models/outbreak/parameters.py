"""Constants of the model, from Brand et al. (2020), "Forecasting the scale of the COVID-19 epidemic
in Kenya", and its code."""

import numpy as np

# Part of every cache key: raise it with any change that moves a number.
MODEL_VERSION = 1

AGE_BANDS = (*(f"{age}-{age + 4}" for age in range(0, 80, 5)), "80+")
# Contact matrices end at 75+.
CONTACT_BANDS = (*AGE_BANDS[:15], "75+")
SHARE_OF_75_PLUS_UNDER_80 = 0.40575
FIRST_TRAVELLING_BAND = AGE_BANDS.index("20-24")
LAST_TRAVELLING_BAND = AGE_BANDS.index("50-54")
FIRST_CASE_BAND = AGE_BANDS.index("25-29")
UNSEEN_GENERATIONS = 5

STEPS_A_DAY = 4
RECOVERY_RATE = 1 / 2.5
CHINA_R0 = 2.5
R0_GAMMA_SHAPE = 100
LATENT_DAYS = 5.0
LATENT_LOG_SD = 0.25
MOST_SYMPTOMATIC_CHANCE = 0.9

ISOLATION_RATE = 1 / 3.5
ISOLATED_INFECTIOUSNESS = 0.5
ISOLATION_CASE_LIMIT = 1000
DISTANCED_CONTACTS = {"home": 1.25, "work": 0.75, "school": 0.0, "other": 0.25}
DISTANCING_RAMP_DAYS = 30
DISTANCING_FLOOR = 0.5
RESTRICTED_TIME_AWAY = 0.001

# The authors estimated the rest for these five values alone.
ASYMPTOMATIC_INFECTIOUSNESS = (0.0, 0.1, 0.25, 0.5, 1.0)
# The spectral radius of China's contact matrix weighted by infectiousness.
CHINA_RADIUS = dict(
    zip(ASYMPTOMATIC_INFECTIOUSNESS, (0.89034, 2.03588, 4.41793, 8.51367, 16.74484), strict=True)
)
# The chance of symptoms relative to that at 80 and over (their Figure 1), a row for each age.
_RELATIVE_RATES = np.array([
    [0.003213, 0.001909, 0.001567, 0.001481, 0.001450],
    [0.002525, 0.001345, 0.001084, 0.0009934, 0.0009452],
    [0.003306, 0.001592, 0.001232, 0.001111, 0.001069],
    [0.003638, 0.001893, 0.001492, 0.001383, 0.001316],
    [0.03058, 0.01843, 0.01532, 0.01446, 0.01388],
    [0.03990, 0.02163, 0.01797, 0.01674, 0.01636],
    [0.08519, 0.04399, 0.03489, 0.03183, 0.03085],
    [0.06533, 0.03364, 0.02709, 0.02541, 0.02426],
    [0.06302, 0.03402, 0.03035, 0.02840, 0.02796],
    [0.1238, 0.06507, 0.04733, 0.04289, 0.04009],
    [0.1608, 0.1033, 0.08327, 0.07732, 0.07449],
    [0.1236, 0.1190, 0.1268, 0.1301, 0.1321],
    [0.1904, 0.1766, 0.1759, 0.1768, 0.1785],
    [0.2640, 0.2761, 0.2954, 0.3110, 0.3202],
    [0.1201, 0.1730, 0.2357, 0.2715, 0.2862],
    [0.5953, 0.5123, 0.4290, 0.3878, 0.3731],
    [1, 1, 1, 1, 1],
])  # fmt: skip
RELATIVE_SYMPTOMATIC_RATES = dict(zip(ASYMPTOMATIC_INFECTIOUSNESS, _RELATIVE_RATES.T, strict=True))
