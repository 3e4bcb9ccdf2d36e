package cluster

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/testenv"
	"github.com/admmsim/admmsim/internal/work"
)

func TestWhatAServerDropsAsItDiesIsCountedUnderNetwork(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	s.startWorkers(2, role{})
	e := bench.Experiment{Agents: 4, Graph: "complete", Scheduler: "async:timeout=20ms"}
	r, err := runSpread(t.Context(), s.connect(Options{Workers: 2}), e, atRound(3, func() {
		// Resends pile up in its sockets, and go down with it.
		must(t, s.cmd.Process.Signal(syscall.SIGSTOP))
		time.Sleep(500 * time.Millisecond)
		s.kill()
		s.start()
	}))
	must(t, err)
	checkCounts(t, r.Messages)
	if r.Status != bench.Converged || len(r.Gone) > 0 || r.Messages.DroppedBy["network"] == 0 {
		t.Errorf("%s with %v gone and %+v", r.Status, r.Gone, r.Messages)
	}
}

func TestWorkerThatIsStoppedSaysSoAtOnce(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	workers := s.startWorkers(2, role{})
	e := bench.Experiment{Agents: 4, Graph: "complete", Scheduler: "async", Tol: new(0.0)}
	c := s.connect(Options{Workers: 2, Patience: time.Hour, Grace: time.Hour})
	r, err := runSpread(t.Context(), c, e, atRound(3, func() { must(t, workers[0].cmd.Process.Signal(os.Interrupt)) }))
	must(t, err)
	checkCounts(t, r.Messages)
	if r.Status != bench.Stalled || len(r.Gone) != 2 {
		t.Errorf("%s with %v gone", r.Status, r.Gone)
	}
	must(t, workers[0].cmd.Wait())
}

func TestJobThatIsSlowToComeIsNotDropped(t *testing.T) {
	t.Parallel()
	s := startServer(t, "")
	c := s.connect(Options{Patience: forever})
	q, err := c.newQueue([]work.Job{{}}, nil)
	must(t, err)
	q.id = newID()
	must(t, q.create(t.Context()))

	must(t, s.cmd.Process.Signal(syscall.SIGSTOP))
	time.AfterFunc(1500*time.Millisecond, func() { _ = s.cmd.Process.Signal(syscall.SIGCONT) })
	served := study{announcement: announcement{Study: q.id, Patience: forever}, worker: &worker{Cluster: c}}
	if served.next(t.Context()) == nil {
		t.Error("the job was dropped")
	}
	if m := served.next(t.Context()); m != nil {
		t.Errorf("the empty queue gave %+v", m)
	}
}

// namespace is the process that holds a network namespace. The kernel removes it
// with its links and rules when its processes end, even if the test is killed.
type namespace int

// enter is the command that runs a program in it.
func (n namespace) enter() []string {
	return []string{"nsenter", fmt.Sprintf("--net=/proc/%d/ns/net", n)}
}

func (n namespace) run(t *testing.T, line string) string {
	t.Helper()
	args := append(n.enter(), strings.Fields(line)...)
	output, err := exec.Command(args[0], args[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v: %s", line, err, output)
	}
	return string(output)
}

// newLossyNamespace drops 2% of the IP packets that come in from another.
func newLossyNamespace(t *testing.T) namespace {
	process := exec.CommandContext(t.Context(), "cat")
	process.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	check(process.StdinPipe())
	if err := process.Start(); err != nil {
		testenv.Missing(t, fmt.Sprintf("needs root, to make a network namespace (%v)", err))
	}
	t.Cleanup(func() { _ = process.Wait() }) // it has been killed
	n := namespace(process.Process.Pid)
	n.run(t, "ip link set lo up")
	n.run(t, "nft add table ip lossy ; add chain ip lossy in { type filter hook input priority 0 ; } ; "+
		"add rule ip lossy in iifname != lo numgen random mod 100 < 2 counter drop")
	return n
}

func TestRunsConvergeAcrossNamespacesThatDropPackets(t *testing.T) {
	t.Parallel()
	for _, program := range []string{"ip", "nft", "nsenter"} {
		testenv.Program(t, program)
	}
	const hubAddress = "10.77.0.1"
	hub, spokes := newLossyNamespace(t), make([]namespace, 3)
	for i := range spokes {
		spokes[i] = newLossyNamespace(t)
		link, address := fmt.Sprint("link", i), fmt.Sprint("10.77.0.", i+2)
		hub.run(t, fmt.Sprintf("ip link add %s up type veth peer name %[1]s netns %d", link, spokes[i]))
		hub.run(t, fmt.Sprintf("ip address add %s peer %s dev %s", hubAddress, address, link))
		spokes[i].run(t, fmt.Sprintf("ip address add %s peer %s dev %s", address, hubAddress, link))
		spokes[i].run(t, "ip link set "+link+" up")
	}
	s := (&testServer{t: t, through: hub.enter(), address: hubAddress + ":4222"}).start()
	for _, spoke := range spokes {
		start(t, role{URL: s.url}, spoke.enter()...).await("is ready")
	}
	for _, name := range []string{"mb-adm under async", "async-admm"} {
		submitter := start(t, role{URL: s.url, Experiment: new(lossyRuns[name]), Workers: 3}, hub.enter()...).await(" end\n")
		var r bench.Result
		must(t, json.Unmarshal([]byte(regexp.MustCompile(`result (.*) end`).FindStringSubmatch(submitter.output())[1]), &r))
		checkConvergedUnderLoss(t, &r)
		t.Logf("%s: %d rounds in %.2f s, %+v", name, r.Rounds, r.WallSeconds, r.Messages)
	}
	var rules string
	for _, n := range append(spokes, hub) {
		rules += n.run(t, "nft list ruleset")
	}
	counters := regexp.MustCompile(`packets [1-9]\d*`).FindAllString(rules, -1)
	t.Log("dropped:", counters)
	if len(counters) < 2 {
		t.Errorf("hardly a packet was dropped:\n%s", rules)
	}
}
