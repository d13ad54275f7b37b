"""(z − L)⁻¹y and exp(Lt)y for an emitter's Liouvillian L. Nothing here knows of sensors.

Each folder uses only those above it:

    arithmetic/    numbers in extended precision, linear maps, and vectors on a grid
    generators/    how L is made, split into symmetry sectors and scaled
    resolvent/     (z − L)⁻¹y by eigenvectors, LU, GMRES or a subspace, and the steady state
    propagation/   exp(Lt)y by Taylor's series or as a sum of exponentials
    routes/        the three ways to combine those, behind one interface
    accuracy/      the rule that picks a route, and the check on its result

States are row vectors along the last axis, so a linear map acts as `rows @ map`.
"""
