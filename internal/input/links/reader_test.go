package links_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/admmsim/admmsim/internal/input/links"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/text"
)

// read takes a choice such as "loss:percent=true" or "delay". It gives delivery
// probabilities, or one-way times in milliseconds.
func read(t testing.TB, choice string, f *text.File) (*links.Measurements, error) {
	t.Helper()
	c, err := spec.Parse(choice)
	if err != nil {
		t.Fatal(err)
	}
	if c.Name == "loss" {
		var p links.Delivery
		if err := spec.Decode(c, &p); err != nil {
			t.Fatal(err)
		}
		return links.ReadDelivery(f, p)
	}
	var p links.Latency
	if err := spec.Decode(c, &p); err != nil {
		t.Fatal(err)
	}
	found, err := links.ReadLatency(f, p)
	if err != nil {
		return nil, err
	}
	for i := range found.Links {
		found.Links[i].Value /= float64(time.Millisecond)
		if found.RoundTrip {
			found.Links[i].Value /= 2
		}
	}
	return found, nil
}

// describe lists the links between different nodes.
func describe(found *links.Measurements) string {
	var parts []string
	for _, link := range found.Links {
		if link.From != link.To {
			parts = append(parts, fmt.Sprintf("%s>%s:%.6g", link.From, link.To, link.Value))
		}
	}
	return strings.Join(parts, " ")
}

const (
	delivered = "1>2:0.75 2>1:0.5"
	delayed   = "1>2:2 2>1:3"
)

var linkTables = []struct{ choice, content, links, note string }{
	{"loss", " 1 2 0.75\n 2.0 1 0.5\n", delivered, "took column 1 as the sender and column 2 as the receiver; column 3 as the probability of delivery"},
	{"loss", "PDR;Receiver;Sender\n0,75;2;1\n0,5;1;2\n", delivered, ""},
	{"loss", "from,to,loss\n1,2,25%\n2,1,0.5\n", delivered, ""},
	{"loss", "from,to,Packet Loss (%)\n1,2,25\n2,1,50\n", delivered, ""},
	{"loss", "from,to,loss\n,,%\n1,2,25\n2,1,50\n", delivered, ""},
	{"loss", "# packet loss\n1 2 0.25\n2 1 0.5\n", delivered, "as the probability of loss"},
	{"loss", "src,dst,sent,received\n1,2,8,6\n2,1,4,2\n", delivered, `"received" out of "sent" as the delivery`},
	{"loss", "src,dst,path loss,prr\n1,2,80,0.75\n2,1,90,0.5\n", delivered, ""},
	{"loss", "1 2 0.75\n2 1 0.5\n0 3\n", delivered, "f:3: left out 1 line with no delivery probability"},
	{"loss", ",1,2\n1,1,0.75\n2,0.5,1\n", delivered, "a matrix of delivery"},
	{"loss:values=loss", ",1,2\n1,0,0.25\n2,0.5,0\n", delivered, "a matrix of loss"},
	{"loss:values=loss,percent=true,column=q,from=b,to=a", "a,b,q,r\n2,1,25,1\n1,2,50,1\n", delivered, ""},
	{"loss", "# all values in percent\nsrc,dst,loss\n1,2,25\n2,1,50\n", delivered, "as percentages"},
	{"loss", "src,dst,loss,unit\n1,2,25,%\n2,1,50,%\n", delivered, `the units from "unit"`},
	{"delay", "src,dst,latency,unit\n1,2,2000,us\n2,1,3,ms\n", delayed, "in the units written with them"},
	{"delay", "src,dst,latency,rate,unit\n1,2,2,10,Mbps\n2,1,3,1,Gbps\n", delayed, "in units of 1ms"},
	{"delay", "src,dst,rtt_p99_us\n1,2,4000\n2,1,6000\n", delayed, "round trips"},
	{"delay", "NaN,12,30\n12,NaN,25\n30,25,NaN\n", "0>1:12 0>2:30 1>0:12 1>2:25 2>0:30 2>1:25", "a matrix"},
	{"delay:header=false", ",12,30\n12,,25\n30,25,\n", "0>1:12 0>2:30 1>0:12 1>2:25 2>0:30 2>1:25", "a matrix"},
	{"delay:header=true", ",12,30\n12,,25\n30,25,\n", "12>30:25 30>12:25", "a matrix"},
	{"delay:from=0,to=1,column=2,unit=1ms", ",0,1,2\n7,1,2,2\n8,2,1,3\n", delayed, "to=1: took it as the heading of column 3"},
	{"delay", "src,dst,lat_us\n1,2,2000\n2,1,3000\n", delayed, "1µs"},
	{"delay", "src,dst,latency_us\n1,2,2000\n2,1,3000\n", delayed, "one-way times in units of 1µs"},
	{"delay", "src,dst,Round-trip time [s]\n1,2,0.004\n2,1,0.006\n", delayed, "round trips, which are halved"},
	{"delay", "src,dst,min_rtt,avg_rtt,max_rtt\n1,2,1,4,9\n2,1,1,6,9\n", delayed, `"avg_rtt" as round trips`},
	{"delay", "# delays in microseconds\n1 2 2000\n2 1 3000\n", delayed, "1µs"},
	{"delay", "1,2,2000us\n2,1,0.003 s\n", delayed, "column 3 as one-way times"},
	{"delay", "rtt (us),1,2\n1,0,4000\n2,6000,0\n", delayed, "a matrix with the senders as rows"},
	{"delay:unit=1s", "src,dst,latency_ms\n1,2,0.002\n2,1,0.003\n", delayed, "though the file says 1ms"},
}

func TestATableIsReadAsItSaysAndAssumptionsAreNoted(t *testing.T) {
	for _, c := range linkTables {
		f := &text.File{Path: "f", Text: c.content}
		found, err := read(t, c.choice, f)
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
			continue
		}
		note := strings.Join(f.Notes, "\n")
		if got := describe(found); got != c.links || !strings.Contains(note, c.note) || c.note == "" && note != "" {
			t.Errorf("%q: got %q with the note %q, want %q with %q", c.content, got, note, c.links, c.note)
		}
	}
}

func TestWhatATableLeavesOpenIsRefusedWithTheParameterThatSettlesIt(t *testing.T) {
	for _, c := range []struct{ choice, content, want string }{
		{"loss", "1 2 75\n", "f:1: a probability lies between 0 and 1"},
		{"loss", "1 2 0.5\n3\n", "f:2: expected a sender"},
		{"loss", "1 2\n", "no measured links"},
		{"loss", "src,dst,rssi,lqi\n1,2,0,0.5\n", `of "rssi", "lqi"; name it with column=`},
		{"loss", "src,dst,quality\n1,2,0.5\n", `"quality" holds loss or delivery; say which with values=`},
		{"loss", "src,dst,bit error rate\n1,2,0.001\n", "values="},
		{"loss", "src,dst,pdr,loss\n1,2,0.5,0.1\n", "disagree; name the one to use with column="},
		{"loss", "0,0.1,0.2\n0.1,0,0.3\n0.2,0.3,0\n", "values=loss or values=delivery"},
		{"loss", "foo,bar,pdr\n1,2,0.5\n2,1,0.9\n", `which of "foo" and "bar" sends; name the ends with from=`},
		{"loss", "# PER of each link\n1 2 0.1\n", "values="},
		{"loss", "# failure probability of every link\n1 2 0.1\n", "values="},
		{"delay", "src,dst,delay (min)\n1,2,5\n", "unit="},
		{"delay:column=ms", "src,dst,ms,ms\n1,2,5,6\n", "f: column=ms: several columns have that name"},
		{"delay", "src,dst,cost\n1,2,5\n", `"cost" holds; say so with unit=`},
		{"delay", "src,dst,jitter_ms\n1,2,5\n", "unit="},
		{"delay", "src,dst,latency (\uFFFDs)\n1,2,5\n", "save the file as UTF-8"},
		{"delay", "src,dst,latency\n,,\uFFFDs\n1,2,5\n", "save the file as UTF-8"},
		{"delay", "# delays in \uFFFDs\n1 2 5\n", "save the file as UTF-8"},
		{"delay", "0,1e30\n1e30,0\n", "limit of 10,000"},
		{"delay", `{"a": {"b": 1}}`, "this is JSON"},
	} {
		_, err := read(t, c.choice, &text.File{Path: "f", Text: c.content})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.content, err, c.want)
		}
	}
}

// FuzzLinkTables requires an error of one line, or probabilities and times within their ranges.
func FuzzLinkTables(f *testing.F) {
	for _, c := range linkTables {
		f.Add(c.content)
	}
	f.Add("{}\ndatetime,src,dst,channel,pdr\n2020-03-01 10:00:00,0,1,11,1\n2020-03-01 10:00:00,1,0,,1\n2020-03-01 10:02:00,0,,11,0\n")
	f.Fuzz(func(t *testing.T, content string) {
		links.ReadPing(content)
		const day = 24 * 3600e3
		for choice, most := range map[string]float64{"loss": 1 + 1e-12, "loss:values=loss,layout=matrix": 1, "delay": 417 * day, "delay:from=2,to=1": 417 * day} {
			found, err := read(t, choice, &text.File{Path: "f", Text: content})
			if err != nil {
				if strings.Contains(err.Error(), "\n") {
					t.Errorf("%s: an error of several lines: %v", choice, err)
				}
				continue
			}
			for _, link := range found.Links {
				if !(link.Value >= 0 && link.Value <= most) {
					t.Errorf("%s: %+v", choice, link)
				}
			}
		}
	})
}
