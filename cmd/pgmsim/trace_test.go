package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestATraceExplainsTheSlowestPacket(t *testing.T) {
	out := t.TempDir()
	succeed(t, "run", "crying-baby", "--set", "repeat=2", "--set", "traffic.packets=50", "--out", out)
	slowest := slices.MaxFunc(Table(t, filepath.Join(out, "packets.csv")), func(a, b Row) int {
		return cmp.Compare(a.Float("makespan_ms"), b.Float("makespan_ms"))
	})
	completeMs := slowest.Float("sent_ms") + slowest.Float("makespan_ms")
	events := succeed(t, "trace", out, slowest["run_id"],
		"--packet", slowest["seq"], "--receiver", slowest["slowest_receiver"])
	var story []string
	for _, e := range rowsOf(t, events) {
		story = append(story, e["event"]+" "+e["packet"])
		deliveredAtAnotherTime := e["event"] == "delivered" && math.Abs(e.Float("time_ms")-completeMs) > 1e-6
		if e["seq"] != slowest["seq"] || deliveredAtAnotherTime {
			t.Errorf("%v does not fit %v", e, slowest)
		}
	}
	for _, step := range []string{"lost ODATA", "missed ", "sent NAK", "sent RDATA", "delivered "} {
		at := slices.Index(story, step)
		if at < 0 {
			t.Fatalf("no %q in %v", step, story)
		}
		story = story[at:]
	}
}

// decodeCapture gives a line for each packet: its type, the state of its two checksums, and any complaint.
func decodeCapture(t *testing.T, path string) string {
	args := []string{"-n", "-r", path, "-o", "ip.check_checksum:TRUE", "-T", "fields", "-E", "occurrence=l"}
	for _, field := range []string{"pgm.hdr.type", "pgm.hdr.cksum.status", "ip.checksum.status", "_ws.expert"} {
		args = append(args, "-e", field)
	}
	return string(Must(process(t, Tool(t, "tshark", "tshark"), args...).Output()))
}

func TestTsharkDecodesTheCapture(t *testing.T) {
	const bad, good = "0", "1" // a checksum's state
	config := []string{
		"crying-baby", "--set", "traffic.packets=200", "--set", "traffic.packet_size=333",
		"--set", "protocol.window=50", "--set", "traffic.control=rmtp2",
	}
	traceArgs := slices.Concat([]string{"trace", "--link", "sender,core"}, config)
	capture := filepath.Join(t.TempDir(), "link.pcap")
	succeed(t, append(traceArgs, "--pcap", capture)...)

	spoiled := []byte(Text(capture))
	spoiled[100] ^= 1 // in the first packet's payload
	first := strings.Fields(decodeCapture(t, Write(t, t.TempDir(), "spoiled.pcap", string(spoiled))))
	if first[1] != bad {
		t.Fatalf("tshark does not check the checksums: %v", first[:3])
	}

	names := map[string]string{
		"0x00": "SPM", "0x04": "ODATA", "0x05": "RDATA", "0x08": "NAK", "0x0a": "NCF", "0x0d": "ACK",
	}
	decoded := map[string]int{}
	for line := range strings.Lines(decodeCapture(t, capture)) {
		fields := strings.Fields(line)
		decoded[names[fields[0]]]++
		if !slices.Equal(fields[1:], []string{good, good}) {
			t.Fatalf("a bad checksum, or a complaint: %s", line)
		}
	}
	traced := map[string]int{}
	for _, e := range rowsOf(t, succeed(t, traceArgs...)) {
		traced[e["packet"]]++
	}
	if !maps.Equal(decoded, traced) || len(decoded) != len(names) || decoded["ODATA"] != 200 {
		t.Errorf("tshark counts %v, and the trace %v", decoded, traced)
	}

	// Every NAK on the sender's own link reaches it, so the run's counters vouch for the trace.
	out := t.TempDir()
	succeed(t, slices.Concat([]string{"run", "--out", out, "--set", "repeat=1"}, config)...)
	counters := Table(t, filepath.Join(out, "runs.csv"))[0]
	if decoded["NAK"] != counters.Int("sender_naks") || decoded["RDATA"] != counters.Int("sender_rdata") {
		t.Errorf("tshark counts %v, and the run %v", decoded, counters)
	}
}

func TestADiagramShowsWhatTheTraceHolds(t *testing.T) {
	out := t.TempDir()
	succeed(t, "run", "crying-baby", "--set", "repeat=1", "--set", "traffic.packets=200",
		"--set", "placement.nodes=[]", "--out", out)
	slowest := slices.MaxFunc(Table(t, filepath.Join(out, "packets.csv")), func(a, b Row) int {
		return cmp.Compare(a.Float("makespan_ms"), b.Float("makespan_ms"))
	})
	drawing := filepath.Join(t.TempDir(), "packet.svg")
	succeed(t, "trace", out, "--draw", drawing)
	svg := Text(drawing)
	title := fmt.Sprintf("Packet %s reaches %s after %.0f ms",
		slowest["seq"], slowest["slowest_receiver"], slowest.Float("makespan_ms"))
	for _, words := range []string{title, "notices the loss", "wait for NCF", "wait for repair", "delivered"} {
		if !strings.Contains(svg, words) {
			t.Errorf("the diagram lacks %q", words)
		}
	}
	lost := map[string]int{}
	events := succeed(t, "trace", out, "--packet", slowest["seq"], "--receiver", slowest["slowest_receiver"])
	for _, e := range rowsOf(t, events) {
		if e["event"] == "lost" {
			lost[e["packet"]]++
		}
	}
	lostRepairs := strings.Count(svg, "RDATA lost")
	if lostRepairs == 0 || lostRepairs != lost["RDATA"] || strings.Count(svg, "ODATA lost") != 1 {
		t.Errorf("the trace loses %v, and the diagram does not", lost)
	}
	if !strings.Contains(Text(out, "report.html"), svg) {
		t.Error("the report lacks this diagram")
	}
}

func TestThePacketFilterKeepsParityAndLists(t *testing.T) {
	dir := t.TempDir()
	Write(t, dir, "tree.csv", "from,to,delay_ms\ns,r,10\n")
	config := Write(t, dir, "config.yaml", `
topology: {file: tree.csv}
traffic: {messages: 4, message_size: 3000, message_interval: 50ms}
protocol: {profile: rfc, spm_interval: none, heartbeats: none}
drops: [{from: s, to: r, kind: ODATA, nth: 6}, {from: s, to: r, kind: ODATA, nth: 7}]`)
	const onDemand = "protocol={fec_group: 4, fec_on_demand: true}"
	for _, c := range []struct{ flags, set, want string }{
		{flags: "--packet 6", set: "seed=1", want: "ODATA 6, missed 6, NAK 5 6, NCF 5 6, RDATA 6, delivered 6"},
		{
			flags: "--packet 6", set: onDemand,
			want: "ODATA 6, missed 6, NAK 4, NCF 4, PARITY 4, PARITY 4, rebuilt 6, delivered 6",
		},
		{flags: "--packet 11", set: onDemand, want: "ODATA 11, delivered 11"},
		{flags: "--kind Parity,nak", set: onDemand, want: "NAK 4, PARITY 4, PARITY 4"},
	} {
		var rows []string
		events := succeed(t, append([]string{"trace", config, "--set", c.set}, strings.Fields(c.flags)...)...)
		for _, e := range rowsOf(t, events) {
			rows = append(rows, strings.TrimSpace(cmp.Or(e["packet"], e["event"])+" "+e["seq"]+" "+e["more_seqs"]))
		}
		if strings.Join(rows, ", ") != c.want {
			t.Errorf("%s with %s gives %q", c.flags, c.set, rows)
		}
	}
	code, _, stderr := call(t, "trace", config, "--packet", "12")
	if code != exitBadInput || !strings.Contains(stderr, "from 0 to 11") {
		t.Errorf("four messages of three packets: exit %d, %s", code, stderr)
	}
}

func TestADiagramShowsParityAndRepairers(t *testing.T) {
	config := writeRepairers(t)
	draw := func(flags ...string) string {
		path := filepath.Join(t.TempDir(), "packet.svg")
		succeed(t, append([]string{"trace", config, "--draw", path}, flags...)...)
		return Text(path)
	}
	// The receiver far loses the packets 150 and 151 and their parity, after its repair server has failed.
	svg := draw("--packet", "150", "--receiver", "far", "--set", withParity, "--set", "topology.ignore=[loss]",
		"--set", "links=[{to: far, outages: [2410ms..2440ms]}]")
	for _, words := range []string{
		"Packet 150 reaches far", "PGM router", "repair server", "PARITY lost", "gives up its repairer",
		"PARITY: a repair for the group", "rebuilt from parity",
	} {
		if !strings.Contains(svg, words) {
			t.Errorf("the diagram lacks %q", words)
		}
	}
	// A receiver that is away is not the one that never got the packet.
	for _, flags := range []string{"--packet 3", "--packet 200", "--receiver late"} {
		if !strings.Contains(draw(strings.Fields(flags)...), " after ") {
			t.Errorf("%s: the diagram is of a packet that never came", flags)
		}
	}
}
