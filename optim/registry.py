"""The built-in optimizers by name. Each is imported, and so compiled, only when it is used."""

BUILT_IN = {
    "insertion": "optim.insertion:Insertion",
    "tree": "optim.tree:Tree",
    "contdvrp": "optim.contdvrp:ContDVRP",
    "lns": "optim.lns:Lns",
    "ga": "optim.ga:Genetic",
    "memso": "optim.memso:Memso",
    "acs": "optim.acs:AntColony",
    "hyper": "optim.hyper:Hyper",
    "pyvrp": "optim.pyvrp_peer:PyVrp",
    "command": "optim.command:Command",
}

DEFAULT = "lns"
