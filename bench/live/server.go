// Package live serves a run or a sweep while it goes on: a page that moves at /,
// and Prometheus metrics at /metrics.
//
// The server only reads. A run leaves a small copy of its state under a lock
// that is never held while a client is being answered, so no client can slow it.
package live

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/jsonfloat"
)

//go:embed page
var files embed.FS

// Server serves one run or sweep until it is closed.
type Server struct {
	listener net.Listener
	http     *http.Server
	served   chan error
	opened   time.Time
	hosts    allowedHosts
}

// listen binds to host:port, or to a port on loopback.
func listen(address string) (*Server, error) {
	if !strings.Contains(address, ":") {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
		return nil, &bench.InputError{Err: errors.New("expected a port from 0 to 65535, or host:port, such as 127.0.0.1:9090")}
	}
	if host == "" {
		host = "127.0.0.1"
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, &bench.InputError{Err: fmt.Errorf("port %s is in use; choose another, or 0 for any free one", port)}
	case err != nil:
		return nil, &bench.InputError{Err: fmt.Errorf("%w; name an address of this machine, such as 127.0.0.1:9090", err)}
	}
	s := &Server{listener: listener, served: make(chan error, 1), opened: time.Now()}
	s.AllowHosts(host)
	return s, nil
}

// serve answers with a setup, which never changes, and a state, which the page polls.
func (s *Server) serve(metrics prometheus.Gatherer, setup, state http.Handler) {
	page, _ := fs.Sub(files, "page") // fails only on a malformed name
	process := prometheus.NewRegistry()
	process.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	mux := http.NewServeMux()
	mux.Handle("GET /", s.checkHost(http.FileServerFS(page)))
	mux.Handle("GET /setup.json", s.checkHost(setup))
	mux.Handle("GET /state.json", s.checkHost(state))
	// Prometheus may scrape under any name, and the metrics hold no text of the user's.
	mux.Handle("GET /metrics", promhttp.HandlerFor(prometheus.Gatherers{metrics, process}, promhttp.HandlerOpts{}))
	s.http = &http.Server{
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:")
			w.Header().Set("X-Content-Type-Options", "nosniff")
			w.Header().Set("Cache-Control", "no-store")
			// By this a page that was left open knows a new run on the same port.
			w.Header().Set("Admmsim-Opened", s.opened.Format(time.RFC3339Nano))
			mux.ServeHTTP(w, r)
		}),
		ReadTimeout: 5 * time.Second, WriteTimeout: 15 * time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: 32 << 10,
	}
	go func() { s.served <- s.http.Serve(s.listener) }()
}

// URL is the address of the page, with the port that was really bound.
func (s *Server) URL() string { return "http://" + s.listener.Addr().String() + "/" }

// Close gives answers that are under way a moment to finish, and stops serving. Call it once.
func (s *Server) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), 250*time.Millisecond)
	defer cancel()
	if s.http.Shutdown(ctx) != nil {
		_ = s.http.Close() // it can only repeat that the listener is closed
	}
	if err := <-s.served; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func asJSON[T any](value func() T) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(value()) // a client that has left is no fault of ours
	}
}

// short keeps as many digits as a page can use.
func short(x float64) jsonfloat.Float { return jsonfloat.Float(floating.Round(x, 5)) }
