package faults

var crashEntry = Entry{
	Name: "crash", Kinds: []Kind{KindFault},
	Help: "agents stop and what is sent to them is lost; with for= they restart",
	New:  func() Model { return &crash{restart: restart{"forget"}} },
}

type restart struct {
	State string `param:"state" is:"forget|keep" help:"what becomes of the algorithm's state at a restart"`
}

func (r restart) outage() Outage { return Outage{Deaf: true, Forget: r.State == "forget"} }

type crash struct {
	share
	restart
}

func (m *crash) Bind(s Setting) (Effect, error) { return m.once(s, m.outage()), nil }
