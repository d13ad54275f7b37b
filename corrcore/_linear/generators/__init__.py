"""How the Liouvillian is made, split into symmetry sectors, and scaled for faint light."""
