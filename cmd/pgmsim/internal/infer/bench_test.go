package infer

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/cmd/pgmsim/internal/trace"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/replay"
	"pgmsim/topology"
)

func onDisk(path string) observe.File {
	return observe.File{Name: path, Open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

// BenchmarkInfer has 200 receivers, and all of their captures or the publisher's alone.
// Making the captures takes most of its time.
func BenchmarkInfer(b *testing.B) {
	sites := recipe{receivers: 200, mostFanout: 12,
		delayMs: topology.Range{Low: 1, High: 15}, loss: topology.Range{Low: 0.0001, High: 0.002}}
	b.Run("all", func(b *testing.B) {
		dir := b.TempDir()
		s := scenarioOn(sites.draw(1), 40_000, 1)
		Must(0, trace.WriteAllHosts(b.Context(), dir, s, trace.Filter{}))
		r := Request{Publisher: onDisk(filepath.Join(dir, "publisher.pcap"))}
		for _, path := range Must(filepath.Glob(filepath.Join(dir, "10.*.pcap"))) {
			r.Subscribers = append(r.Subscribers, observe.Subscriber{File: onDisk(path)})
		}
		measure(b, r, s.Tree)
	})
	b.Run("publisher", func(b *testing.B) {
		path := filepath.Join(b.TempDir(), "publisher.pcap")
		file := Must(os.Create(path))
		s := scenarioOn(sites.draw(1), 400_000, 1)
		Must(0, trace.WriteHosts(b.Context(), []trace.Host{{Out: file}}, s, trace.Filter{}))
		Must(0, file.Close())
		measure(b, Request{Publisher: onDisk(path)}, s.Tree)
	})
}

func measure(b *testing.B, r Request, truth *topology.Tree) {
	r.Progress = func(string, float64) {}
	packets := 0
	count := replay.Handler{Packet: func(*replay.Packet) error {
		packets++
		return nil
	}}
	Must(replay.ReadPGM("", r.Publisher.Open, count))
	for _, s := range r.Subscribers {
		Must(replay.ReadPGM("", s.Open, count))
	}
	var s score
	var memory runtime.MemStats
	for b.Loop() {
		n, _ := write(b, r)
		s = score{}
		s.add(n.network, truth)
	}
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(packets), "packets")
	b.ReportMetric(float64(memory.Sys>>20), "MiB")
	b.ReportMetric(float64(s.falseLinks), "false-links")
	b.ReportMetric(float64(s.missed), "missed-links")
	b.ReportMetric(100*s.coverage(), "%-covered")
}
