# On which graphs does the paper's beta = 0.9 mu diverge, with no fault at all?
# "admmsim analyze" gives each graph's stable ratio beforehand.
#
#   admmsim sweep docs/examples/stability.yaml --out stability
agents: 16
problem: average
algorithm: mb-adm:mu=1
vary:
  algorithm.beta: 0.5..0.9+0.1
  graph: [ring, grid, star, complete]
seeds: 10
