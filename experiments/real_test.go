package experiments

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
)

// A realCase is a run of real OpenPGM or ZeroMQ on an emulated tree. docs/background/agreement.md has the method.
type realCase struct {
	Profile       string
	Stack         string
	Tree          string
	Prompt        int
	Packets       int
	PacketSize    int `json:"packet_size"`
	RateKbps      int `json:"rate_kbps"`
	RateLimitKbps int `json:"rate_limit_kbps"`
	DrainS        int `json:"drain_s"`
	RecoveryMs    int `json:"recovery_ms"`
	DataRetries   int `json:"data_retries"`
	Burst         int
	Window        int
	ReceiveWindow int `json:"receive_window"`
	Drops         json.RawMessage
}

// settings gives a case as the --set flags that a user would write.
func (c realCase) settings(dir string) []string {
	sets := []string{
		"topology.file=" + filepath.Join(dir, c.Tree),
		"topology.bandwidth=10Gbps", // the emulated links take no time to transmit
		fmt.Sprintf("traffic={rate: %dkbps, packets: %d, drain: %ds}", c.RateKbps, c.Packets, c.DrainS),
		fmt.Sprint("traffic.burst_size=", c.Burst),
		fmt.Sprintf("protocol={rate_limit: %dkbps, data_retries: %d}", c.RateLimitKbps, c.DataRetries),
		"drops=" + string(c.Drops),
	}
	// A packet of the libraries holds 1,428 bytes of a larger message, less ZeroMQ's 12 of framing.
	fits := map[string]int{"libpgm": 1428, "libzmq": 1416}[c.Stack]
	if c.PacketSize > fits {
		sets = append(sets, fmt.Sprintf("traffic={message_size: %d, packet_size: %d}", c.PacketSize, fits))
	} else {
		sets = append(sets, fmt.Sprint("traffic.packet_size=", c.PacketSize))
	}
	window := fmt.Sprintf("protocol.window=%dms", c.RecoveryMs)
	if c.Stack == "libzmq" {
		return append(sets, "protocol.profile=zeromq", window)
	}
	sets = append(sets, "protocol.profile=openpgm")
	if c.Profile == "zeromq" { // OpenPGM with ZeroMQ's timers and window
		sets = append(sets, window, "protocol={window_by_mtu: true, repairs_in_limit: false}",
			"protocol={ncf_wait: 200ms, data_wait: 200ms, spm_request: 25ms}")
	}
	if c.Prompt == 0 {
		sets = append(sets, "protocol.repair_pace=one_per_event")
	}
	if c.Window > 0 {
		sets = append(sets, fmt.Sprintf("protocol={window: %d, receive_window: %d}", c.Window, c.ReceiveWindow))
	}
	return sets
}

func loadRealCase(t *testing.T, path string) pgm.Scenario {
	c := realCase{
		Stack: "libpgm", Prompt: 1, PacketSize: 1000, RateKbps: 500, DrainS: 5, RecoveryMs: 10000, DataRetries: 50,
		Burst: 1, Drops: []byte("[]"),
	}
	Must(0, json.Unmarshal([]byte(Text(path)), &c))
	if c.RateLimitKbps == 0 {
		c.RateLimitKbps = map[string]int{"openpgm": 3200, "zeromq": 1000}[c.Profile]
	}
	config := Write(t, t.TempDir(), "case.yaml", "seed: 1")
	return Must(Must(Load(config, c.settings(filepath.Dir(path))...)).Scenario(t.Context(), ""))
}

// realFigures are under the rig's names. Its p99 of the application's delay is over what was delivered.
func realFigures(r *pgm.Result) map[string]float64 {
	var makespans []float64
	missing := 0.0
	for _, p := range r.Packets {
		missing += float64(p.Missing)
		if p.Missing == 0 {
			makespans = append(makespans, p.Makespan.Ms())
		}
	}
	slices.Sort(makespans)
	var appMs, counts []float64
	for _, bin := range r.App.Bins {
		appMs = append(appMs, bin.Ms)
		counts = append(counts, float64(bin.Count))
	}
	return map[string]float64{
		"mean_makespan_ms":  stat.Mean(makespans, nil),
		"p99_makespan_ms":   stat.Quantile(0.99, stat.Empirical, makespans, nil),
		"mean_app_delay_ms": r.App.MeanMs,
		"p99_app_delay_ms":  stat.Quantile(0.99, stat.Empirical, appMs, counts),
		"sent_packets":      float64(len(r.Packets)),
		"sender_naks":       float64(r.SenderNAKs),
		"sender_nak_seqs":   float64(r.SenderAsked),
		"sender_rdata":      float64(r.SenderRepairs),
		"lost_deliveries":   missing,
		"app_lost":          float64(r.App.Lost),
	}
}

func realSamples(t *testing.T, path string) map[string][]float64 {
	const seeds = 40
	s := loadRealCase(t, path)
	samples := map[string][]float64{}
	for s.Seed = range uint64(seeds) {
		for name, value := range realFigures(Must(pgm.Run(t.Context(), s))) {
			samples[name] = append(samples[name], value)
		}
	}
	return samples
}

// knownMisses are the figures that docs/background/agreement.md lists, with their cause, as outside the bounds.
func knownMisses() []string {
	return []string{
		"openpgm-one-1pct p99_app_delay_ms",
		"zeromq-fast p99_makespan_ms",
		"openpgm-bursts p99_app_delay_ms",
		"zeromq-bursts p99_makespan_ms",
		"zeromq-bursts mean_app_delay_ms",
		"zeromq-bursts sent_packets",
		"zeromq-bursts sender_naks",
		"zeromq-bursts sender_nak_seqs",
		"zeromq-bursts sender_rdata",
	}
}

func TestRecordedCasesOfTheRealStacks(t *testing.T) {
	Long(t)
	for _, folder := range Must(filepath.Glob(Path("testdata", "real", "*"))) {
		t.Run(filepath.Base(folder), func(t *testing.T) { checkRealCases(t, folder) })
	}
}

func checkRealCases(t *testing.T, folder string) {
	samples := map[string]map[string][]float64{}
	checked := 0
	for _, row := range Table(t, filepath.Join(folder, "expected.csv")) {
		name := row["case"]
		if samples[name] == nil {
			samples[name] = realSamples(t, filepath.Join(folder, name+".json"))
		}
		ours := samples[name][row["metric"]]
		if ours == nil {
			continue
		}
		checked++
		mean, variance := stat.MeanVariance(ours, nil)
		theirVariance := row.Float("sd") * row.Float("sd")
		standardError := math.Sqrt(variance/float64(len(ours)) + theirVariance/row.Float("runs"))
		off := math.Abs(mean - row.Float("mean"))
		agrees := off <= 0.1*row.Float("mean") || off <= 3*standardError
		figure := name + " " + row["metric"]
		t.Logf("%s: %.4g against %s, %.1f standard errors", figure, mean, row["mean"], off/standardError)
		if agrees == slices.Contains(knownMisses(), figure) {
			t.Errorf("%s: agrees is %v, which the list of known misses does not say", figure, agrees)
		}
	}
	if checked < 10*len(samples) || checked == 0 {
		t.Errorf("%d figures of %d cases were checked", checked, len(samples))
	}
}
