# At the same rate of loss, do long bursts cost more rounds than scattered losses?
#
#   admmsim sweep docs/examples/bursts.yaml --out bursts
agents: 30
loss: burst:rate=0.2,length=2
vary:
  loss.length: 2..32/5log
seeds: 20
