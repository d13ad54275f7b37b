"""(z − L)⁻¹y and exp(Lt)y for an emitter's Liouvillian L. Nothing here knows of sensors.

Each folder uses only those above it:

    arithmetic/    numbers in extended precision, linear maps, and vectors on a grid
    generators/    how L is made, split into symmetry sectors and scaled
    resolvent/     (z − L)⁻¹y by eigenvectors, LU, GMRES or a subspace, and the steady state
    propagation/   exp(Lt)y by Taylor's series or as a sum of exponentials, and the blur of a jitter
    routes/        the three ways to combine those, behind one interface
    accuracy/      the rule that picks a route, and the check on its result

States are row vectors along the last axis, so a linear map acts as `rows @ map`. Some terms:

    sector      the elements of ρ that one state can occupy; L couples them to no others
    carrier     a sector's central frequency, which is subtracted from L there
    shift       the z of (z − L)⁻¹, measured from the carrier
    observer    a vector whose dot product with a state is a measured quantity
    mode        an eigenvector of L; its rate is the complex eigenvalue
    twin        a second run of a computation on a perturbed L, which shows the first one's error
"""
