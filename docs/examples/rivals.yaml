# Of the methods that are exact under loss, each tuned, which is best on your
# network and your data? summary.csv has the rounds, simulated time and bytes.
#
#   admmsim sweep docs/examples/rivals.yaml --graph network.gml --data table.csv --out rivals
#
# For a table of labels add --problem logistic. Tuning the slow methods can take
# an hour; --loss 20% --seeds 1 --rounds 5000 gives a first answer in minutes.
# d-admm, sequential-admm and edge-admm are left out, as they cannot run under free.
compute: exp:mean=1ms
delay: uniform:max=3ms
vary:
  scheduler: [sync, free]
  loss: ["0", "20%", "burst:rate=0.2,length=10"]
  algorithm:
    - auto-admm
    - auto-admm:compress=adaptive
    - relaxed-admm:compress=adaptive
    - mb-adm
    - tb-adm
    - inexact-admm
    - relaxed-admm
    - admm-tracking-gradient
    - newton-consensus
    - robust-tracking
    - self-healing
    - async-primal-dual
    - lt-admm
tune: true
over: penalty # without this line relaxed-admm tunes alpha too
seeds: 3
