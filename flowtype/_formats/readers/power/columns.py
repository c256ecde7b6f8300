"""The tables and columns of a MATPOWER case, and what each means for a maximum flow.

The names are those of MATPOWER's `caseformat` and `idx_` functions, of MatACDC for a meshed DC
grid, and of PowerModels for switches.
"""

from flowtype._formats.account import Terms

# In order. A star marks a column without which there is no answer.
_LAYOUTS = {
    "bus": "*bus_i *bus_type *pd qd gs bs bus_area vm va base_kv zone vmax vmin "
    "lam_p lam_q mu_vmax mu_vmin",
    "gen": "*gen_bus pg qg qmax qmin vg mbase *gen_status *pmax pmin pc1 pc2 qc1min qc1max qc2min "
    "qc2max ramp_agc ramp_10 ramp_30 ramp_q apf mu_pmax mu_pmin mu_qmax mu_qmin",
    "branch": "*f_bus *t_bus br_r br_x br_b *rate_a rate_b rate_c tap shift *br_status "
    "angmin angmax pf qf pt qt mu_sf mu_st mu_angmin mu_angmax",
    "dcline": "*f_bus *t_bus *br_status pf pt qf qt vf vt *pmin *pmax qminf qmaxf qmint qmaxt "
    "loss0 loss1 mu_pmin mu_pmax mu_qminf mu_qmaxf mu_qmint mu_qmaxt",
    "busdc": "*busdc_i grid *pdc vdc basekvdc vdcmax vdcmin cdc",
    "branchdc": "*fbusdc *tbusdc r l c *rate_a rate_b rate_c *status",
    "convdc": "*busdc_i *busac_i type_dc type_ac p_g q_g islcc vtar rtf xtf transformer tm bf "
    "filter rc xc reactor basekvac vmmax vmmin imax *status lossa lossb losscrec losscinv droop "
    "pdcset vdcset dvdcset *pacmax *pacmin qacmax qacmin",
    "switch": "*f_bus *t_bus psw qsw *state *thermal_rating *status",
}
NAMES = {field: layout.replace("*", "").split() for field, layout in _LAYOUTS.items()}
NEEDED = {
    field: [name[1:] for name in layout.split() if name[0] == "*"]
    for field, layout in _LAYOUTS.items()
}
ALIASES = {"dcbus": "busdc", "dcbranch": "branchdc", "dcconv": "convdc"}

FIELDS = Terms(
    used=" ".join(NAMES) + " bus_name branch_name",
    inert="version basemva basekva freq dcpol time_elapsed areas *cost gentype genfuel *_name "
    "*_names n fparm h cw z0 zl zu "
    "order success et iterations f x mu var lin nle nli qdc raw om",  # of a solved case
    limiting="a l u user_constraints if reserves",
    helping="storage softlims userfcn ne_branch *dc_ne bus3p gen3p load3p shunt3p line3p xfmr3p "
    "buslink lc",
)

# Beside the columns that are needed. Those of the layouts that are not named here have no effect.
_NOTABLE = {
    "bus": Terms(used="gs", inert="bus_name"),
    "gen": Terms(used="pmin", limiting="pc1 pc2 ramp_*"),
    "branch": Terms(inert="name", limiting="angmin=0,-360 angmax=0,360"),
    "dcline": Terms(limiting="loss0 loss1"),
    "convdc": Terms(limiting="imax loss*"),
}
COLUMNS = {
    field: [_NOTABLE.get(field, Terms()), Terms(" ".join(NEEDED[field]), " ".join(names))]
    for field, names in NAMES.items()
}


def _numbered(names: list[str]) -> list[tuple[str, int]]:
    return [(name.upper(), place) for place, name in enumerate(names, 1)]


# What each of MATPOWER's functions of column numbers gives, in the order of its results.
_BRANCH, _GEN = _numbered(NAMES["branch"]), _numbered(NAMES["gen"])
INDEXES = {
    "idx_bus": _numbered(["pq", "pv", "ref", "none"]) + _numbered(NAMES["bus"]),
    "idx_brch": _BRANCH[:11] + _BRANCH[13:19] + _BRANCH[11:13] + _BRANCH[19:],
    "idx_gen": _GEN[:10] + _GEN[21:] + _GEN[10:21],
}
DC_LINE_INDEXES = _numbered(NAMES["dcline"])  # `idx_dcline` gives them as one structure
