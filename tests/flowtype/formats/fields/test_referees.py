"""Each field's own program saves or runs a random network, and must serve the load that we serve.

The networks are trees, apart from links whose flow is chosen freely, so no law but capacity binds.
"""

import math
from random import Random

import pytest

import flowtype
from flowtype._formats.account import Effect, look_up
from flowtype._formats.readers.power import pandapower as pandapower_reader
from flowtype._formats.readers.power import pypsa_terms

pytestmark = [pytest.mark.referee, pytest.mark.filterwarnings("ignore")]


def shortfall(network):
    result = flowtype.max_flow(network)
    return result.demand - result.value


def random_pypsa(pypsa, random, periods):
    network = pypsa.Network()
    network.set_snapshots(range(3))
    if periods:
        network.investment_periods = [2020, 2040]
    count, buses = len(network.snapshots), [f"# bus {v}" for v in range(12)]
    network.add("Bus", buses, v_nom=110)

    def varying(low, high):
        values = [round(random.uniform(low, high), 2) for _ in range(count)]
        return values if random.random() < 0.5 else values[0]

    def add(kind, name, **attributes):
        if periods and kind != "Load":
            attributes |= {
                "build_year": random.choice([0, 2020, 2030]),
                "lifetime": 20 + 3000 * (random.random() < 0.7),
            }
        network.add(kind, f"{kind} {name}", active=random.random() < 0.9, **attributes)

    for v, bus in enumerate(buses):
        if v:
            ends = dict(
                zip(
                    ("bus0", "bus1"),
                    random.sample([bus, buses[random.randrange(v)]], 2),
                    strict=True,
                )
            )
            add(
                random.choice(["Line", "Transformer"]),
                v,
                **ends,
                x=0.1,
                s_nom=random.randint(5, 40),
                s_max_pu=varying(0.3, 1),
            )
        ends = dict(zip(("bus0", "bus1"), random.sample(buses, 2), strict=True))
        limits = {
            "p_nom": random.randint(1, 15),
            "p_max_pu": varying(0, 1),
            "p_min_pu": varying(-1, 0),
        }
        rate = random.choice([1, -1, 2])
        if v % 3 == 1:
            add("Link", v, **ends, **limits)
        elif v % 3 == 2:
            add("Process", v, **ends, **limits, rate0=-rate, rate1=rate)
        else:
            add("Generator", v, bus=bus, p_nom=random.randint(20, 120), p_max_pu=varying(0.2, 1))
        add("Load", v, bus=bus, p_set=varying(-5, 30))
    return network


def shed_by_pypsa(network):
    """By snapshot. Each bus may shed its load at a price, and spill its inflow for nothing."""
    buses = network.c.buses.static.index
    network.add("Generator", buses + " shed", bus=buses, p_nom=1e4, marginal_cost=1)
    network.add("Generator", buses + " spill", bus=buses, p_nom=1e4, sign=-1)
    periods = bool(len(network.investment_periods))
    assert network.optimize(multi_investment_periods=periods, log_to_console=False)[0] == "ok"
    return network.c.generators.dynamic.p[buses + " shed"].sum(axis=1).tolist()


@pytest.mark.parametrize("seed", range(4))
def test_pypsa(seed, tmp_path):
    pypsa = pytest.importorskip("pypsa")
    network = random_pypsa(pypsa, Random(seed), periods=seed % 2)
    network.export_to_csv_folder(tmp_path / "grid")
    network.export_to_netcdf(tmp_path / "grid.nc")
    names = [str(snapshot) for snapshot in network.snapshots]
    loads = network.get_switchable_as_dense("Load", "p_set") * network.c.loads.static.active
    peak, expected = int(loads.sum(axis=1).argmax()), shed_by_pypsa(network)
    found = [shortfall(flowtype.read(tmp_path / "grid", snapshot=name)) for name in names]
    assert found == pytest.approx(expected, abs=1e-5)
    for path in (tmp_path / "grid", tmp_path / "grid.nc"):
        ours = flowtype.read(path)
        assert shortfall(ours) == pytest.approx(expected[peak], abs=1e-5)
        assert "is an upper bound" in " ".join(ours.notes)


def test_pypsas_optimised_sizes(tmp_path):
    network = pytest.importorskip("pypsa").Network()
    network.add("Bus", ["a", "b", "c"])
    grown = {"capital_cost": 1, "p_nom_extendable": True}
    network.add("Generator", "g", bus="c", marginal_cost=1, **grown)
    network.add("Link", "k", bus0="b", bus1="c", p_min_pu=-0.5, **grown)
    network.add("Line", "l", bus0="a", bus1="b", x=0.1, capital_cost=1, s_nom_extendable=True)
    network.add("Load", "d", bus="a", p_set=70)
    network.optimize(log_to_console=False)
    network.export_to_netcdf(tmp_path / "grid.nc")
    result = flowtype.max_flow(flowtype.read(tmp_path / "grid.nc", capacity="p_nom_opt"))
    assert (result.value, result.headroom) == (70, 1)
    assert "links.p_nom_extendable" in " ".join(flowtype.read(tmp_path / "grid.nc").notes)


def test_all_of_pypsas_words_are_classed():
    components = pytest.importorskip("pypsa").Network().components
    for component in components.values():
        assert look_up(component.list_name, [pypsa_terms.TABLES])[0] is not Effect.UNKNOWN
    for name, terms in pypsa_terms.COLUMNS.items():
        words = components[name].defaults.index
        assert [
            w for w in words if look_up(w, [terms, pypsa_terms.SHARED])[0] is Effect.UNKNOWN
        ] == []


def random_pandapower(pp, random):
    net = pp.create_empty_network()
    buses = [pp.create_bus(net, 20, index=3 * v) for v in range(12)]
    pp.create_ext_grid(net, buses[0], min_p_mw=0, max_p_mw=random.randint(10, 60))

    def line(*ends):
        rating = {"max_i_ka": random.uniform(0.1, 0.6), "df": random.choice([1, 0.8])}
        rating |= {
            "parallel": random.randint(1, 2),
            "max_loading_percent": random.choice([0, 50, 100]),
        }
        return pp.create_line_from_parameters(net, *ends, 1, 0.1, 0.1, 0, **rating)

    for v, bus in enumerate(buses[1:], 1):
        parent, kind = buses[random.randrange(v)], random.randrange(6)
        if kind == 0:
            size = random.randint(3, 20)
            pp.create_transformer_from_parameters(
                net, parent, bus, size, 20, 20, 0.5, 5, 0, 0, max_loading_percent=80
            )
        elif kind == 1:
            pp.create_switch(net, parent, bus, "b")
        elif kind == 2:
            pp.create_impedance(net, parent, bus, 0.01, 0.01, random.randint(3, 20))
        else:
            line(parent, bus)
        if v % 4 == 0:  # a loop that is held open
            pp.create_switch(net, bus, line(bus, buses[0]), "l", closed=False)
        power, scaling = round(random.uniform(-4, 6), 2), random.choice([1, 0.5])
        pp.create_load(net, bus, random.randint(0, 12), scaling=scaling, in_service=v % 5 > 0)
        if v % 4 == 0:
            pp.create_shunt(
                net, bus, 0, abs(power), step=2, max_step=2, vn_kv=random.choice([20, 40])
            )
        elif v % 4 == 1:
            pp.create_sgen(net, bus, power, scaling=scaling, max_p_mw=50, controllable=False)
        elif v % 4 == 2:
            pp.create_gen(net, bus, power, max_p_mw=50, controllable=False)
        else:
            most = random.choice([math.nan, 3, 8, 10])
            pp.create_sgen(net, bus, 1, min_p_mw=0, max_p_mw=most, controllable=True)
    net.switch["element"] = net.switch["element"].astype(float)
    return net


def shed_by_pandapower(pp, net):
    net.switch["element"] = net.switch["element"].astype(int)
    free = {"controllable": True, "min_p_mw": 0, "max_p_mw": 200}
    shed = [pp.create_sgen(net, bus, 0, **free) for bus in net.bus.index]
    for element, bus in zip(shed, net.bus.index, strict=True):
        pp.create_poly_cost(net, element, "sgen", 1)
        pp.create_load(net, bus, 0, **free)
    pp.rundcopp(net)
    return net.res_sgen.p_mw[shed].sum()


@pytest.mark.parametrize("seed", range(6))
def test_pandapower(seed, tmp_path):
    pp = pytest.importorskip("pandapower")
    net = random_pandapower(pp, Random(seed))
    pp.to_json(net, str(tmp_path / "net.json"))
    networks = flowtype.read(tmp_path / "net.json"), flowtype.Network.from_pandapower(net)
    expected = shed_by_pandapower(pp, net)
    assert [*map(shortfall, networks)] == pytest.approx([expected] * 2, abs=1e-3)


def test_all_of_pandapowers_words_are_classed():
    net = pytest.importorskip("pandapower").create_empty_network()
    tables = [name for name, table in net.items() if hasattr(table, "columns")]
    assert [t for t in tables if look_up(t, [pandapower_reader.TABLES])[0] is Effect.UNKNOWN] == []
    for name, terms in pandapower_reader.COLUMNS.items():
        schema = getattr(pytest.importorskip(f"pandapower.network_schema.{name}"), f"{name}_schema")
        words, both = {*net[name].columns, *schema.columns}, [terms, pandapower_reader.SHARED]
        assert [word for word in words if look_up(word, both)[0] is Effect.UNKNOWN] == []


def random_epanet(random):
    """Wide pipes under a high lake, so that only the links' states and settings limit the flow.

    Later controls and rules only open links, so the last hour is the best.
    """
    sections = {
        "RESERVOIRS": ["n0 100"],
        "CURVES": ["c 900 20"],
        "PATTERNS": ["on 1", "off 0"],
        "TIMES": ["Duration 3"],
        "OPTIONS": ["Units LPS", "Demand Model PDA", "Required Pressure 1", "Trials 500"],
    }

    def add(section, row):
        sections.setdefault(section, []).append(row)

    for v in range(1, 9):
        add("JUNCTIONS", f"n{v} 0 {random.randint(1, 9)}\na{v} 0\nb{v} 0")
        add(
            "PIPES",
            f"in{v} n{random.randrange(v) // 2} a{v} 10 600 130\nout{v} b{v} n{v} 10 600 130",
        )
        if random.random() < 0.3:
            add("DEMANDS", f"n{v} 9\nn{v} -{random.randint(1, 8)}")
        link = f"{v} a{v} b{v}" if random.random() < 0.7 else f"{v} b{v} a{v}"
        kind = random.choice(["PIPE", "PIPE", "CV", "PUMP", "FCV", "FCV", "PRV", "TCV"])
        if kind in ("PIPE", "CV"):
            status = "CV" if kind == "CV" else random.choice(["Open", "Closed"])
            add("PIPES", f"{link} 10 600 130 0 {status}")
        elif kind == "PUMP":  # forwards, as EPANET's tolerance lets a trickle back through one
            speed = random.choice(["", "SPEED 0", "PATTERN on", "PATTERN off"])
            add("PUMPS", f"{v} a{v} b{v} HEAD c {speed}")
        else:
            add("VALVES", f"{link} 600 {kind} {50 if kind == 'PRV' else random.randint(2, 9)}")
        if kind != "CV":
            rows = [
                ("STATUS", f"{v} {random.choice(['Open', 'Closed'])}"),
                ("STATUS", f"{v} {v + 1} Closed"),
                ("CONTROLS", f"LINK {v} OPEN AT TIME {random.choice([0, 2, 5])}"),
                ("RULES", f"RULE {v}\nIF SYSTEM TIME >= 1\nTHEN LINK {v} STATUS IS OPEN"),
                ("CONTROLS", f"LINK {v} CLOSED AT TIME 0"),
            ]
            rows = rows[:2] if kind == "PUMP" else rows if kind == "PIPE" else rows[:3]
            if random.random() < 0.5:
                add(*random.choice(rows))
    add(*random.choice([("OPTIONS", "Demand Multiplier 0.5"), ("DEMANDS", "MULTIPLY 2")]))
    order = "JUNCTIONS RESERVOIRS PIPES PUMPS VALVES DEMANDS STATUS CONTROLS RULES"
    names = dict.fromkeys([*order.split(), *sections])
    return "".join("\n".join([f"[{name}]", *sections.get(name, []), ""]) for name in names)


def served_by_epanet(toolkit, path):
    project = toolkit.ENepanet(version=2.2)
    project.ENopen(str(path), str(path.with_suffix(".rpt")), "")
    project.ENopenH()
    project.ENinitH(0)
    while True:
        project.ENrunH()
        nodes = [project.ENgetnodeindex(f"n{v}") for v in range(1, 9)]
        served = sum(project.ENgetnodevalue(node, 9) for node in nodes)  # 9 is the demand
        if not project.ENnextH():
            project.ENcloseH()
            project.ENclose()
            return served


@pytest.mark.parametrize("seed", range(60))
def test_epanet(seed, tmp_path, monkeypatch):
    toolkit = pytest.importorskip("wntr.epanet.toolkit")
    monkeypatch.chdir(tmp_path)  # for its scratch files
    (path := tmp_path / "town.inp").write_text(random_epanet(Random(seed)))
    ours = flowtype.max_flow(flowtype.read(path)).value
    assert ours == pytest.approx(served_by_epanet(toolkit, path), abs=0.02)
