"""The built-in optimizers by name. Each is imported, and so compiled, only when it is used."""

BUILT_IN = {
    "insertion": "optim.insertion:Insertion",
    "tree": "optim.thesis.tree:Tree",
    "contdvrp": "optim.thesis.contdvrp:ContDVRP",
    "lns": "optim.lns:Lns",
    "ga": "optim.thesis.ga:Genetic",
    "memso": "optim.thesis.memso:Memso",
    "acs": "optim.thesis.acs:AntColony",
    "hyper": "optim.thesis.hyper:Hyper",
    "pyvrp": "optim.external.pyvrp_peer:PyVrp",
    "command": "optim.external.command:Command",
}

DEFAULT = "lns"
