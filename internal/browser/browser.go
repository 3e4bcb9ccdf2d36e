// Package browser opens our pages in headless Chromium, for tests.
package browser

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/admmsim/admmsim/internal/testenv"
)

const timeout = 90 * time.Second

// Tab is a browser with one tab. It fails the test on any warning or error in
// the console, and on any request for other than data: and the prefixes allowed.
type Tab struct {
	t   *testing.T
	ctx context.Context
}

// Start starts a browser, which ends with the test.
func Start(t *testing.T, allowed ...string) *Tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium")),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(timeout))
	ctx, endBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, endTab := chromedp.NewContext(ctx)
	var listeners sync.WaitGroup
	t.Cleanup(func() { endTab(); endBrowser(); listeners.Wait() })

	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	listeners.Go(func() {
		for m, err := range messages {
			if err == nil && (m.IsException() || m.Type == "error" || m.Type == "warning") {
				t.Errorf("in the console: %s", m)
			}
		}
	})
	listeners.Go(func() {
		for r, err := range requests {
			if err == nil && !hasAnyPrefix(r.Request.URL, append([]string{"data:"}, allowed...)) {
				t.Errorf("the page asked for %s", r.Request.URL)
			}
		}
	})
	return &Tab{t, ctx}
}

func hasAnyPrefix(url string, prefixes []string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(url, prefix) {
			return true
		}
	}
	return false
}

func run[T any](tab *Tab, what string, action chromedp.Action[T]) T {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, timeout)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		tab.t.Fatalf("%s: %v", what, err)
	}
	return value
}

// Open loads a page.
func (tab *Tab) Open(url string) {
	tab.t.Helper()
	run(tab, url, chromedp.Navigate(url))
}

// Text returns the value of a JavaScript expression, as a string.
func (tab *Tab) Text(expression string) string {
	tab.t.Helper()
	return run(tab, expression, chromedp.Evaluate[string]("String("+expression+")"))
}

// Await waits until a JavaScript expression is true.
func (tab *Tab) Await(expression string) {
	tab.t.Helper()
	run(tab, expression, chromedp.Poll[chromedp.Void](expression, chromedp.WithPollingInterval(20*time.Millisecond)))
}

// Picture saves the page as NAME.png in the folder that ADMMSIM_TEST_PICTURES names, if it is set.
func (tab *Tab) Picture(name string) {
	tab.t.Helper()
	if dir := os.Getenv("ADMMSIM_TEST_PICTURES"); dir != "" {
		if err := os.WriteFile(filepath.Join(dir, name+".png"), run(tab, name, chromedp.FullScreenshot(100)), 0o666); err != nil {
			tab.t.Fatal(err)
		}
	}
}

// CheckFits fails the test if the page scrolls sideways on a phone or on a desk.
func (tab *Tab) CheckFits() {
	tab.t.Helper()
	for _, width := range []int64{360, 1280} {
		run(tab, "resize", chromedp.EmulateViewport(width, 800))
		if over := tab.Text("document.documentElement.scrollWidth - document.documentElement.clientWidth"); over != "0" {
			tab.t.Errorf("at %d pixels the page is %s too wide", width, over)
		}
	}
}
