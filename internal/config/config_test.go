package config

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func parse(text string, sets ...string) (*Config, error) {
	return Parse("c.yaml", []byte(text), "c", sets)
}

const full = `name: "a: b"
seed: 7
topology: {nodes: 30, receivers: [3, 9], delay: 1ms..2ms, queue: 5 packets, upstream_loss: same}
placement:
  nodes: []
traffic:
  rate: 500 kb/s
  packets: 1e3
protocol:
  profile: ns2
  data_wait: 1.5rtt + 2ms
  window: 2s
  ncf_retries: unlimited
drops:
  - {from: 1, to: 2, kind: RDATA, nth: 2}
sweep:
  topology.loss: [1%, 0..0.5]
  protocol:
    nak_backoff: 0..20ms step 10ms
`

func TestValuesReachTheSettings(t *testing.T) {
	c := Must(parse(full))
	p := c.Point(5)
	rules := p.Scenario.Settings
	traffic := pgm.Traffic{
		RateBps: 500e3, PacketBytes: 1000, Packets: 1000, Drain: 60 * sim.Second, Control: pgm.CBR, WindowPackets: 32,
	}
	expect(t, "points", c.Points(), 6)
	expect(t, "swept values", p.Values, []string{"0..0.5", "20ms"})
	expect(t, "name", p.Name, "a: b")
	expect(t, "highest loss", p.Topology.Recipe.Loss.High, 0.5)
	expect(t, "links", p.Scenario.Links, pgm.Links{QueuePackets: 5, UpLoss: pgm.SameAsDown})
	expect(t, "method", p.Placement.Method, "")
	expect(t, "traffic", p.Scenario.Traffic, traffic)
	expect(t, "routers", rules.Routers, true)
	expect(t, "back-off", rules.NAKBackoff, 20*sim.Millisecond)
	expect(t, "data wait", rules.DataWait, pgm.Wait{Fixed: 2 * sim.Millisecond, RoundTrips: 1.5})
	expect(t, "window", rules.Window.Time, 2*sim.Second)
	expect(t, "NCF retries", rules.NCFRetries, pgm.Unlimited)
	expect(t, "data retries", rules.DataRetries, 6)
	expect(t, "drops", p.Drops, []Drop{{From: "1", To: "2", Kind: pgm.RDATA, Nth: 2}})
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func TestAFileGetsNoValuesUnasked(t *testing.T) {
	r := Must(parse("topology: {file: net.csv}")).Point(0).Topology.Recipe
	if r.DelayMs != nil || r.Loss != nil || r.Generator != "" {
		t.Errorf("got %+v", r)
	}
}

func TestOtherSpellingsMeanTheSame(t *testing.T) {
	want := Must(parse(full)).Point(1).Parameters
	otherUnits := strings.NewReplacer("500 kb/s", "0.5Mbit", "1%", "0.01", "2s", "2000 ms", "ns2", "NS2")
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + full,
		"CRLF":            strings.ReplaceAll(full, "\n", "\r\n"),
		"UTF-16":          Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(full)),
		"units":           otherUnits.Replace(full),
		"defaults given":  full + "repeat: 3\ntraffic.drain: 1min\n...\n",
		"resolved":        Must(Must(parse(full)).YAML(nil)),
	} {
		expect(t, name, Must(parse(text)).Point(1).Parameters, want)
	}
}

func TestSet(t *testing.T) {
	const base = `traffic: {duration: 1s}
placement: {servers: 3}
sweep: {placement.method: [none, all], seed: 1..3}
plot: {x: placement.method}`
	for _, c := range []struct {
		sets   []string
		points int
		first  string
	}{
		{sets: []string{"placement.method=optimal"}, points: 3, first: "[optimal 1]"},
		{sets: []string{"sweep.seed=[5]", "sweep.traffic.rate=[1Mbps, 2Mbps]"}, points: 4, first: "[none 5 1Mbps]"},
		{sets: []string{"sweep="}, points: 1, first: "[]"},
		{sets: []string{"placement.nodes=[1, 2]", "traffic.packets=5", "name=a: b #1"}, points: 3, first: "[1]"},
	} {
		got := Must(parse(base, c.sets...))
		if got.Points() != c.points || fmt.Sprint(got.Point(0).Values) != c.first {
			t.Errorf("%v: %d points, the first %v", c.sets, got.Points(), got.Point(0).Values)
		}
	}
	if _, err := parse(base, "traffic.packets=5", "traffic.duration=1s"); !badinput.Is(err) {
		t.Errorf("two flags that contradict each other gave %v", err)
	}
}

func aliasBomb() string {
	text := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		text += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	return text
}

func TestBadConfigsGetAClearError(t *testing.T) {
	refuses := func(text, want string) {
		t.Helper()
		_, err := parse(text)
		if !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
	refuses("", "c.yaml:1: this is not a config")
	refuses("seed: 1\ntraffik:\n  rate: 1Mbps", `c.yaml:2: unknown key "traffik"; did you mean traffic?`)
	refuses("topology:\n  receivrs: 4",
		"c.yaml:2: unknown key \"topology.receivrs\"; did you mean topology.receivers?")
	refuses("topology: {rate: 1Mbps}", "did you mean traffic.rate?")
	refuses("sweep: {placement.metod: [none]}", "did you mean placement.method?")
	refuses("traffic:\n  rate: 500", "c.yaml:2: traffic.rate: \"500\" has no unit")
	refuses("topology: {loss: 1.5}", "outside 0 to 1")
	refuses("topology: {loss: .nan}", "is not a loss")
	refuses("protocol: {profile: ns-2}", "did you mean ns2?")
	refuses("protocol: ns2", "is a section")
	refuses("placement: {servers: [1, 2]}", "put the key under sweep")
	refuses("placement: {servers: 0}", "of 1 or more")
	refuses("seed:", "has no value")
	refuses("seed: 1\nseed: 2", "c.yaml:2: seed: given twice")
	refuses("traffic:\n  duration: 1s\n  packets: 5",
		"c.yaml:2: traffic.duration: contradicts traffic.packets (c.yaml:3)")
	refuses("topology: {file: a.csv, nodes: 5}", "contradicts topology.file")
	refuses("placement: {nodes: [1], method: all}", "contradicts placement.nodes")
	refuses("topology: {format: gml}", "applies to a file")
	refuses("drops: [{from: 1, to: 2, kind: ODATA}]", "is not a drop")
	refuses("drops: {from, to, kind: RDATA, nth: 1}", "is not a drop")
	refuses("drops: [{from: 1, to: 2, kind: DATA, nth: 1}]", "did you mean odata?")
	refuses("sweep: {repeat: [1, 2]}", "cannot be swept")
	refuses("sweep: {traffic.drain: [1s, 1000ms]}", "twice")
	refuses("sweep: {traffic.drain: 1s..5s}", "not a range to sweep")
	refuses("sweep: {seed: []}", "empty list")
	refuses("plot: {x: seed}", "is not swept")
	refuses("experiments: [a]\nseed: 1", "contradicts experiments")
	refuses("sweep: {seed: 1..1e18}", "the limit is 1,000,000")
	refuses("repeat: 2\nsweep: {seed: 1..1000, placement.servers: 1..1000}", "2000000 runs")
	refuses(aliasBomb(), "aliases expanded")
	refuses("a: &a [*a]", "c.yaml:1: ")
	refuses("seed: 1\n\ttraffic: x", "not valid YAML")
	refuses("seed: 1\n---\nseed: 2", "second YAML document")
}

func FuzzConfig(f *testing.F) {
	f.Add(full)
	f.Add("description: |\n  two\n  lines\n" +
		"sweep: {placement.nodes: [[], [a, '~']], traffic.packets: [1..3, 9]}\nplot: {x: seq}")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := parse(text)
		if err != nil {
			if !badinput.Is(err) {
				t.Fatal(err)
			}
			return
		}
		resolved := Must(c.YAML(nil))
		again, err := parse(resolved)
		if err != nil {
			t.Fatalf("%v, from:\n%s", err, resolved)
		}
		last := c.Points() - 1
		if again.Points() != c.Points() || !reflect.DeepEqual(again.Point(last), c.Point(last)) {
			t.Fatalf("this means something else:\n%s", resolved)
		}
	})
}
