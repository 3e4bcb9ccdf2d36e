# When two of twenty workers are ten times slower, how many reports (S) should
# async-ADMM's master wait for, and how stale (tau) may it let the others get?
#
#   admmsim sweep docs/examples/stragglers.yaml --out stragglers
algorithm: async-admm
agents: 20
compute: exp:mean=1ms
fault: straggler:fraction=0.1,factor=10
vary:
  scheduler.S: [2, 10, 20]
  scheduler.tau: [1, 2, 4, 8, 16]
seeds: 10
