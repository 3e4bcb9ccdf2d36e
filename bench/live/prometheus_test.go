package live

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/bench/sweep"
	"github.com/admmsim/admmsim/internal/testenv"
)

func readDoc(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("..", "..", "docs", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// manualBlock returns the manual's block of code in a language.
func manualBlock(t *testing.T, language string) string {
	t.Helper()
	_, rest, found := strings.Cut(readDoc(t, "metrics.md"), "```"+language+"\n")
	if !found {
		t.Fatalf("the manual has no block of %s", language)
	}
	block, _, _ := strings.Cut(rest, "```")
	return block
}

type panel struct {
	Title, Interval string
	Targets         []struct{ Expr, Interval string }
}

func dashboardPanels(t *testing.T) []panel {
	t.Helper()
	var dashboard struct{ Panels []panel }
	if err := json.Unmarshal([]byte(readDoc(t, "grafana.json")), &dashboard); err != nil || len(dashboard.Panels) == 0 {
		t.Fatal("the dashboard has no panels: ", err)
	}
	return dashboard.Panels
}

// documentedQueries returns those of the manual and of the dashboard.
func documentedQueries(t *testing.T) []string {
	t.Helper()
	queries := strings.Split(regexp.MustCompile(`(?m)^#.*\n`).ReplaceAllString(manualBlock(t, "promql"), ""), "\n\n")
	variables := strings.NewReplacer("$instance", ".*", "$__rate_interval", "4s") // four scrapes, as in Grafana
	for _, panel := range dashboardPanels(t) {
		for _, target := range panel.Targets {
			queries = append(queries, variables.Replace(target.Expr))
		}
	}
	return queries
}

// Grafana takes a query's interval for that of the scrapes, and assumes 15 s without one.
func TestDashboardHasTheManualsScrapeInterval(t *testing.T) {
	config := manualBlock(t, "yaml")
	for _, panel := range dashboardPanels(t) {
		for _, target := range panel.Targets {
			if panel.Interval != target.Interval || !strings.Contains(config, "scrape_interval: "+target.Interval+"\n") {
				t.Errorf("%s has the interval %q, and its query %q", panel.Title, panel.Interval, target.Interval)
			}
		}
	}
}

// startPrometheus scrapes the servers by the manual's configuration, but faster.
func startPrometheus(t *testing.T, servers ...*Server) (address string) {
	t.Helper()
	var targets []string
	for _, s := range servers {
		targets = append(targets, fmt.Sprintf("%q", s.listener.Addr()))
	}
	dir := t.TempDir()
	config := strings.NewReplacer(`"127.0.0.1:9090"`, strings.Join(targets, ", "), "1s", "200ms").Replace(manualBlock(t, "yaml"))
	if !strings.Contains(config, targets[0]) {
		t.Fatal("the manual's configuration has another target: ", config)
	}
	if err := os.WriteFile(filepath.Join(dir, "prometheus.yml"), []byte(config), 0o666); err != nil {
		t.Fatal(err)
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	address = free.Addr().String()
	free.Close()

	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "prometheus"), "--log.level=warn",
		"--config.file=prometheus.yml", "--storage.tsdb.path=data", "--web.listen-address="+address)
	cmd.Dir, cmd.Stderr = dir, t.Output()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // it is killed
	return address
}

// await returns the first value of a query once it has one that is a number.
func await(t *testing.T, address, query string) string {
	t.Helper()
	var body string
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		var answer struct {
			ErrorType string
			Data      struct {
				Result []struct{ Value [2]json.Number }
			}
		}
		_, body, _ = request("GET", "http://"+address+"/api/v1/query?query="+url.QueryEscape("("+query+") > -Inf"))
		if err := json.Unmarshal([]byte(body), &answer); err == nil && len(answer.Data.Result) > 0 {
			return answer.Data.Result[0].Value[1].String()
		} else if answer.ErrorType == "bad_data" {
			break
		}
	}
	t.Fatalf("%s gives no number: %s", query, body)
	return ""
}

func TestPrometheusScrapesALiveRunAndAnswersEveryDocumentedQuery(t *testing.T) {
	t.Parallel()
	promtool, queries := testenv.Program(t, "promtool"), documentedQueries(t)
	endless := stormy
	endless.Rounds = 1e6
	setup := prepare(t, endless)
	runServer, observer := serveRun(t, setup)

	study, options := sweep.Study{Base: stormy, Seeds: 2}, sweep.Options{}
	sweepServer, err := ServeSweep(":0", study, &options)
	closeLater(t, sweepServer, err)
	if _, err := sweep.Run(t.Context(), study, options); err != nil {
		t.Fatal(err)
	}
	constant := prepare(t, bench.Experiment{Agents: 4, Rounds: 5, Delay: []string{"300ms"}})
	constantServer, constantObserver := serveRun(t, constant)
	if _, err := constant.Run(t.Context(), constantObserver); err != nil {
		t.Fatal(err)
	}
	address := startPrometheus(t, runServer, sweepServer, constantServer)

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	sent := make(chan int64, 1)
	go func() {
		defer close(sent)
		slowly := bench.Observer{Round: func(*bench.Progress) error { time.Sleep(50 * time.Millisecond); return nil }}
		if r, err := setup.Run(ctx, observer, slowly); err == nil {
			sent <- r.Messages.Sent
		}
	}()
	await(t, address, "rate(admmsim_rounds_total[1m]) > 0")
	for _, query := range queries {
		await(t, address, query)
	}
	stop()
	await(t, address, fmt.Sprintf("admmsim_messages_sent_total{instance=%q} == %d", runServer.listener.Addr(), <-sent))
	const imbalance = `max(max_over_time(abs(admmsim_messages_sent_total + admmsim_messages_duplicated_total - admmsim_messages_delivered_total
		- admmsim_messages_in_flight - sum without (cause) (admmsim_messages_dropped_total))[1m:100ms]))`
	if worst := await(t, address, imbalance); worst != "0" {
		t.Errorf("in some scrape the message counts were out by %s", worst)
	}
	median := await(t, address, fmt.Sprintf("histogram_quantile(0.5, admmsim_message_delay_seconds_bucket{instance=%q})", constantServer.listener.Addr()))
	if seconds, err := strconv.ParseFloat(median, 64); err != nil || !(seconds >= 0.24 && seconds <= 0.36) {
		t.Errorf("the median of a constant 300 ms reads as %s s", median)
	}
	await(t, address, "go_goroutines > 0 and process_resident_memory_bytes > 0")

	for _, server := range []*Server{runServer, sweepServer} {
		check := exec.Command(promtool, "check", "metrics")
		check.Stdin = strings.NewReader(get(t, server.URL()+"metrics"))
		if out, err := check.CombinedOutput(); err != nil || len(out) > 0 {
			t.Errorf("promtool: %s %v", out, err)
		}
	}
}
