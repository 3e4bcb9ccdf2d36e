package live

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/admmsim/admmsim/bench"
)

func prepare(t testing.TB, e bench.Experiment) *bench.Setup {
	t.Helper()
	setup, err := bench.Prepare(e, nil)
	if err != nil {
		t.Fatal(err)
	}
	return setup
}

func serveRun(t testing.TB, setup *bench.Setup) (*Server, bench.Observer) {
	t.Helper()
	server, observer, err := ServeRun(":0", setup)
	closeLater(t, server, err)
	return server, observer
}

func closeLater(t testing.TB, server *Server, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := server.Close(); err != nil {
			t.Error(err)
		}
	})
}

func request(method, url string) (code int, body string, err error) {
	r, err := http.NewRequest(method, url, nil)
	if err != nil {
		return 0, "", err
	}
	r.Close = true
	response, err := http.DefaultClient.Do(r)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	return response.StatusCode, string(content), err
}

func get(t *testing.T, url string) string {
	t.Helper()
	code, body, err := request("GET", url)
	if err != nil || code != http.StatusOK {
		t.Errorf("%s: %d, %v", url, code, err)
	}
	return body
}

// scrape sums each metric over its labels.
func scrape(t *testing.T, server *Server) map[string]float64 {
	t.Helper()
	sums := map[string]float64{}
	for line := range strings.Lines(get(t, server.URL()+"metrics")) {
		if series, ok := strings.CutPrefix(line, "admmsim_"); ok {
			value, err := strconv.ParseFloat(strings.Fields(series)[1], 64)
			if err != nil {
				t.Error(err)
			}
			sums[series[:strings.IndexAny(series, "{ ")]] += value
		}
	}
	return sums
}

var stormy = bench.Experiment{
	Agents: 8, Scheduler: "async", Rounds: 30, Tol: new(0.0),
	Loss: []string{"0.2"}, Delay: []string{"exp:mean=5ms"}, Fault: []string{"duplicate:p=0.2"},
}

func TestScrapeInTheMiddleOfARunHasThatRoundsCounts(t *testing.T) {
	setup := prepare(t, stormy)
	server, observer := serveRun(t, setup)
	scraped := false
	hold := bench.Observer{Round: func(p *bench.Progress) error {
		if p.Round != 17 {
			return nil
		}
		scraped = true
		m := scrape(t, server)
		for name, want := range map[string]float64{
			"rounds_total": 17, "error": p.Error, "disagreement": p.Disagreement, "agents_up": 8, "sent_bytes_total": float64(p.SentBytes),
			"messages_sent_total": float64(p.Sent), "messages_delivered_total": float64(p.Delivered), "messages_dropped_total": float64(p.Dropped),
		} {
			if m[name] != want || want == 0 {
				t.Errorf("%s is %g, want %g", name, m[name], want)
			}
		}
		in, out := m["messages_sent_total"]+m["messages_duplicated_total"], m["messages_delivered_total"]+m["messages_dropped_total"]
		if flying := m["messages_in_flight"]; in != out+flying || flying == 0 {
			t.Errorf("%g went in, %g came out and %g are in flight", in, out, flying)
		}
		return nil
	}}
	if _, err := setup.Run(t.Context(), observer, hold); err != nil || !scraped {
		t.Fatalf("scraped: %v; %v", scraped, err)
	}
}

// stuck is a client that takes nothing until it is released.
type stuck struct {
	*httptest.ResponseRecorder
	writing  chan<- struct{}
	released <-chan struct{}
}

func (s stuck) Write(p []byte) (int, error) {
	select {
	case s.writing <- struct{}{}:
		<-s.released
	case <-s.released:
	}
	return len(p), nil
}

func TestRunEndsWhileClientsAreStuck(t *testing.T) {
	setup := prepare(t, stormy)
	server, observer := serveRun(t, setup)
	released := make(chan struct{})
	defer close(released)
	for _, path := range []string{"/metrics", "/state.json", "/setup.json"} {
		writing := make(chan struct{})
		go server.http.Handler.ServeHTTP(stuck{httptest.NewRecorder(), writing, released}, httptest.NewRequest("GET", path, nil))
		<-writing
	}
	if r, err := setup.Run(t.Context(), observer); err != nil || r.Rounds != stormy.Rounds {
		t.Fatal(r, err)
	}
}

func TestAddressWithoutHostIsLoopbackAndBadOnesAreInputErrors(t *testing.T) {
	setup := prepare(t, bench.Experiment{Agents: 3})
	server, _ := serveRun(t, setup)
	port, ok := strings.CutPrefix(strings.TrimSuffix(server.URL(), "/"), "http://127.0.0.1:")
	if !ok || port == "0" {
		t.Fatalf("serving at %s", server.URL())
	}
	for address, want := range map[string]string{
		port: "is in use", ":" + port: "is in use", "localhost": "expected a port", ":70000": "expected a port",
		"http://127.0.0.1:0": "expected a port", "127.0.0.1:": "expected a port",
	} {
		_, _, err := ServeRun(address, setup)
		if input := (*bench.InputError)(nil); !errors.As(err, &input) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", address, err, want)
		}
	}
}

func TestServerOnlyReads(t *testing.T) {
	server, _ := serveRun(t, prepare(t, bench.Experiment{Agents: 3}))
	for _, path := range []string{"", "metrics", "state.json"} {
		get(t, server.URL()+path)
		if code, _, err := request("POST", server.URL()+path); code != http.StatusMethodNotAllowed {
			t.Errorf("POST /%s: %d, %v", path, code, err)
		}
	}
}

func TestLongRunNeedsNoMoreMemoryAndNoAllocation(t *testing.T) {
	setup := prepare(t, bench.Experiment{Agents: 3, Rounds: 1})
	server, observer := serveRun(t, setup)
	const rounds = 20_000
	replay := bench.Observer{Round: func(p *bench.Progress) error {
		long := *p
		if n := testing.AllocsPerRun(rounds-1, func() { long.Round++; _ = observer.Round(&long) }); n != 0 {
			t.Errorf("%g allocations a round", n)
		}
		return io.EOF
	}}
	if _, err := setup.Run(t.Context(), replay); !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	var state runState
	if err := json.Unmarshal([]byte(get(t, server.URL()+"state.json")), &state); err != nil {
		t.Fatal(err)
	}
	if n := len(state.Curve); n < maxCurvePoints/2 || n > maxCurvePoints+1 || state.Curve[0].Round != 1 || state.Curve[n-1].Round != rounds {
		t.Errorf("the curve has %d points, from %v to %v", n, state.Curve[0], state.Curve[n-1])
	}
}

var oddNames = []string{`</script><script>document.title=1</script>`, `<img src=x onerror=alert(1)>`, "東京", "Αθήνα", "=1+1"}

func oddGraph(t *testing.T) string {
	t.Helper()
	var links strings.Builder
	for i, name := range oddNames {
		fmt.Fprintf(&links, "%q,%q\n", name, oddNames[(i+1)%len(oddNames)])
	}
	path := filepath.Join(t.TempDir(), "<b>links.csv")
	if err := os.WriteFile(path, []byte("from,to\n"+links.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestNamesComeThroughJSONUnchanged(t *testing.T) {
	server, _ := serveRun(t, prepare(t, bench.Experiment{Graph: oddGraph(t)}))
	body := get(t, server.URL()+"setup.json")
	var setup runSetup
	if err := json.Unmarshal([]byte(body), &setup); err != nil || strings.Contains(body, "<") {
		t.Fatal(body, err)
	}
	names := map[string]bool{}
	for _, node := range setup.Nodes {
		names[node.Name] = true
	}
	for _, name := range oddNames {
		if !names[name] {
			t.Errorf("%q is not among %v", name, names)
		}
	}
}
