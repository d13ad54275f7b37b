"""What the field's words mean. The readout, the Equations tab and the glossary show these."""

TERMS = {
    "Click": "A counter's report of one photon.",
    "Spectrum": "How much light passes a filter at each frequency.",
    "Filter width Γ": "The full width at half height of what a filter passes. A narrow filter sees "
    "colour well and time badly, since it holds a photon for about 1/Γ.",
    "Sensor": "A counter behind a filter. The theory treats the pair as a two-level system that "
    "the light excites very weakly.",
    "Channel": "One kind of light that an emitter gives, such as one polarisation.",
    "g²": "How often two counters click at a given delay, divided by how often they would "
    "by chance.",
    "Antibunched, bunched": "Said of one light with itself. Below g²(0) = 1 its photons keep "
    "apart, and above 1 they come together.",
    "Anticorrelated, correlated": "The same for two different colours or channels, though papers "
    "often say antibunched and bunched. Classical light can be either.",
    "I0, I1 and I2": "Behind a filter, g² is the sum of three parts. At the first click, the "
    "later photon was already in its filter (I0), partly in it (I1, which can be negative), or "
    "not yet emitted (I2).",
    "Cauchy–Schwarz": "How much the two colours go with each other, against how much each goes "
    "with itself: g12²/(g11·g22). No classical light can pass 1.",
    "Indistinguishability": "How well the waves from two pulses match, from 0 to 1. At 1 their "
    "photons are identical, and interfere perfectly on a beam splitter.",
    "Jitter": "The counters' timing noise: the standard deviation of a measured delay.",
    "Dephasing": "Random kicks to an emitter's phase. They broaden its lines, and take no "
    "excitation away.",
    "Shelf": "A dark, long-lived state of a molecule or a colour centre. An emitter that falls "
    "onto it blinks, and so its dip in g² has shoulders above 1.",
    "Dressed states": "The levels of an emitter and its laser together. They repeat for each of "
    "the laser's photons, as a ladder.",
    "Leapfrog": "Two photons that leave together and skip a level. Only the sum of their "
    "frequencies is fixed.",
    "Exciton": "One excitation that several pigments share.",
    "Phonon": "One quantum of a vibration. A vibronic state mixes excitons with phonons.",
    "Truncation": "The most quanta of a mode that a calculation keeps. A result should not depend "
    "on it.",
    "Wavenumber, cm⁻¹": "A unit of frequency: waves in one centimetre. Red light has about 15,000.",
}
