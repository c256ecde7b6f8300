"""PyPSA's components and their attributes, and what each means for a maximum flow.

The names and defaults are those of its `components.csv` and `component_attrs`, up to version 1.4.
"""

from flowtype._formats.account import Terms

_BRANCH = Terms(used="s_nom s_nom_opt s_nom_extendable s_max_pu", limiting="v_ang_m??=inf,-inf")
_DISPATCHED = "p_nom p_nom_opt p_nom_extendable p_max_pu p_min_pu"
_CONVERTER = Terms(
    used=f"{_DISPATCHED} efficiency efficiency[0-9] efficiency[0-9][0-9] rate[0-9] rate[0-9][0-9]",
    helping="delay* efficiency*-pw rate*-pw",
)
COLUMNS = {
    "buses": Terms(used="x y"),
    "lines": _BRANCH,
    "transformers": _BRANCH,
    "links": _CONVERTER,
    "processes": _CONVERTER,
    "generators": Terms(
        used=f"{_DISPATCHED} sign",
        inert="efficiency*",  # of its fuel
        limiting="e_sum_min=-inf e_sum_max=inf",
    ),
    "loads": Terms(used="p_set sign"),
}
SHARED = Terms(
    used="name bus bus[0-9]* active build_year lifetime",
    inert="type carrier unit location length terrain_factor weight control generator sub_network "
    "geometry wkt* "
    "model v_nom v_mag_pu* q_set x r g b *_pu *_pu_eff num_parallel tap_* phase_shift* "
    "*_cost *_cost[_-]* discount_rate [ps]_nom_m?? [ps]_nom_set cyclic_delay* "
    "*_time_before p_init maintenance_* "
    "p q [pq][0-9]* v_ang marginal_price mu_* status start_up shut_down maintenance",  # results
    limiting="p_set committable maintainable min_up_time min_down_time ramp_limit_*=1",
)
TABLES = Terms(
    used=" ".join(COLUMNS) + " snapshots investment_periods transformer_types",
    inert="network carriers line_types shapes sub_networks",
    limiting="global_constraints shunt_impedances",
    helping="storage_units stores",
)
