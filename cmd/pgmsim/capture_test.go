package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// The nodes are numbered by depth and then by name, so s, a, b, near, far and late have 10.0.0.1 to 10.0.0.6.
const treeWithRepairers = `from,to,delay_ms,loss
s,a,10,0.02
a,near,5,0.01
a,b,5,0.02
b,far,20,0.2
b,late,8,0.05
`

const configWithRepairers = `
topology: {file: tree.csv, loss_unit: fraction}
traffic: {packets: 203}
protocol: {profile: rfc, join_history: 5, spm_request: 5ms}
placement: {routers: [a], repairers: [near, b]}
failures: [{node: b, at: 2s}]
hosts: [{node: late, joins_at: 1s, leaves_at: 2800ms}]
`

const withParity = "protocol={fec_group: 4, fec_proactive: 2, fec_on_demand: true}"

func writeRepairers(t *testing.T) (config string) {
	dir := t.TempDir()
	Write(t, dir, "tree.csv", treeWithRepairers)
	return Write(t, dir, "config.yaml", configWithRepairers)
}

// A frame has tshark's fields, by name.
type frame map[string]string

func frameFields() []string {
	return strings.Fields(`ip.src ip.dst ip.len ip.checksum.status pgm.hdr.cksum.status _ws.expert _ws.malformed
		pgm.hdr.type pgm.hdr.opts.parity pgm.hdr.opts.varlen pgm.hdr.tsdulen pgm.spm.sqn pgm.nak.sqn
		pgm.genopts.type pgm.opts.parity_prm.op pgm.opts.parity_prm.prm_grp
		pgm.opts.join.min_join pgm.opts.nak_bo_ivl.bo_ivl pgm.opts.redirect.dlr.ipv4 pgm.poll.subtype data.data`)
}

// captureAllLinks returns tshark's frames, and the trace's row for each.
func captureAllLinks(t *testing.T, config ...string) (frames []frame, events []Row) {
	const fileHeaderBytes = 24
	joined := ""
	for i, link := range []string{"s,a", "a,near", "a,b", "b,far", "b,late"} {
		args := slices.Concat([]string{"trace", "--link", link}, config)
		events = append(events, rowsOf(t, succeed(t, args...))...)
		path := filepath.Join(t.TempDir(), "link.pcap")
		succeed(t, append(args, "--pcap", path)...)
		joined += Text(path)[min(i, 1)*fileHeaderBytes:]
	}
	args := []string{"-n", "-r", Write(t, t.TempDir(), "all.pcap", joined), "-o", "ip.check_checksum:TRUE", "-Tfields"}
	for _, field := range frameFields() {
		args = append(args, "-e", field)
	}
	for line := range strings.Lines(string(Must(process(t, Tool(t, "tshark", "tshark"), args...).Output()))) {
		f := frame{}
		for i, value := range strings.Split(strings.TrimSuffix(line, "\n"), "\t") {
			f[frameFields()[i]] = value
		}
		frames = append(frames, f)
	}
	if len(frames) != len(events) {
		t.Fatalf("%d frames for %d events", len(frames), len(events))
	}
	return frames, events
}

func hex(n int) string { return fmt.Sprintf("0x%08x", n) }

// expectedFrame has the fields that RFC 3208 demands for a row of the trace.
func expectedFrame(e Row) frame {
	const (
		group   = 4
		history = 5
	)
	addresses := map[string]string{"a": "10.0.0.2", "near": "10.0.0.4"}
	types := map[string]string{
		"SPM": "0x00", "POLL": "0x01", "POLR": "0x02", "ODATA": "0x04", "RDATA": "0x05", "PARITY": "0x05",
		"NAK": "0x08", "NNAK": "0x09", "NCF": "0x0a",
	}
	f := frame{"pgm.hdr.type": types[e["packet"]], "ip.checksum.status": "1", "_ws.expert": "", "_ws.malformed": ""}
	switch e["packet"] {
	case "ODATA":
		f["pgm.spm.sqn"] = hex(e.Int("seq"))
		f["pgm.hdr.tsdulen"] = e["payload_bytes"]
		f["pgm.opts.join.min_join"] = hex(max(e.Int("seq")-history, 0))
	case "PARITY":
		f["pgm.spm.sqn"] = hex(e.Int("seq") + e.Int("parity_index")%group)
		f["pgm.hdr.tsdulen"] = e["payload_bytes"]
		f["pgm.hdr.opts.parity"] = "1"
		if e.Int("parity_index") >= group && e.Int("group_end")%group == 0 {
			f["pgm.opts.parity_prm.prm_grp"] = hex(e.Int("parity_index") / group)
		}
	case "NAK", "NCF", "NNAK":
		f["pgm.nak.sqn"] = hex(e.Int("seq"))
	case "SPM":
		f["pgm.opts.join.min_join"] = hex(max(e.Int("seq")+1-history, 0))
	case "POLL":
		f["pgm.poll.subtype"] = "0x0001"
	case "POLR":
		f["pgm.opts.redirect.dlr.ipv4"] = addresses["near"]
	}
	if e["mark"] == "proactive" {
		f["pgm.hdr.type"] = types["ODATA"]
	}
	if e["mark"] == "bypass" {
		f["ip.dst"] = addresses["a"]
	}
	if e["repairer"] != "" {
		f["ip.src"] = addresses[e["node"]]
		f["ip.dst"] = addresses[e["to"]]
	}
	if e["parity_count"] != "" {
		f["pgm.nak.sqn"] = hex(e.Int("seq") + e.Int("parity_count") - 1)
		f["pgm.hdr.opts.parity"] = "1"
	}
	if e["backoff_ms"] != "" {
		f["pgm.opts.nak_bo_ivl.bo_ivl"] = fmt.Sprint(int(1000 * e.Float("backoff_ms")))
	}
	return f
}

// checkFrames returns the kinds, marks and types of option that occur.
func checkFrames(t *testing.T, frames []frame, events []Row) (seen []string) {
	for i, f := range frames {
		e := events[i]
		seen = append(seen, e["packet"], e["mark"])
		if e["packet"] == "SPM" {
			seen = append(seen, "parity "+f["pgm.opts.parity_prm.op"]+" of "+f["pgm.opts.parity_prm.prm_grp"])
		}
		seen = append(seen, strings.Split(f["pgm.genopts.type"], ",")...)
		if e["packet"] == "SPMR" && f["pgm.hdr.type"] == "" {
			// Wireshark has no such type, and shows the bytes: the ports, and then the type.
			if !strings.HasPrefix(f["data.data"], "1d4c03e80c00") {
				t.Errorf("an SPMR is %v", f)
			}
			continue
		}
		if !strings.HasSuffix(","+f["pgm.hdr.cksum.status"], ",1") {
			t.Fatalf("a bad checksum in %v", f)
		}
		for field, want := range expectedFrame(e) {
			got := strings.Replace(f[field], "True", "1", 1)
			if got != want {
				t.Fatalf("%s is %q and not %q in the frame of %v", field, got, want, e)
			}
		}
	}
	return seen
}

func TestTsharkDecodesEveryKindAndOption(t *testing.T) {
	Long(t)
	const (
		nakList     = "0x02"
		join        = "0x03"
		backoff     = "0x04"
		redirect    = "0x07"
		parityGroup = "0x09"
	)
	config := writeRepairers(t)
	for set, wanted := range map[string][]string{
		"seed=1":   {"SPMR", "NNAK", "POLL", "POLR", "bypass", nakList, join, backoff, redirect},
		withParity: {"PARITY", "proactive", "parity 0x03 of 0x00000004", parityGroup},
	} {
		frames, events := captureAllLinks(t, config, "--set", set)
		seen := checkFrames(t, frames, events)
		for _, want := range wanted {
			if !slices.Contains(seen, want) {
				t.Errorf("%s: the captures have no %s", set, want)
			}
		}
		// The simulator works out its sizes by itself, so this holds only if no option is missing or extra.
		bytes := 0
		for _, f := range frames {
			bytes += Row(f).Int("ip.len")
		}
		out := t.TempDir()
		succeed(t, "run", config, "--set", set, "--out", out)
		carried := Table(t, filepath.Join(out, "runs.csv"))[0].Int("carried_bytes")
		if bytes != carried {
			t.Errorf("%s: the captures hold %d bytes, and the run has carried %d", set, bytes, carried)
		}
	}
}

func TestTsharkReadsANAKList(t *testing.T) {
	path := filepath.Join(t.TempDir(), "link.pcap")
	succeed(t, "trace", writeRepairers(t), "--link", "b,far", "--kind", "nak,ncf", "--pcap", path,
		"--set", "topology.ignore=[loss]", "--set", "links=[{to: far, outages: [170ms..220ms]}]")
	// The outage takes the packets 10, 11 and 12.
	decoded := string(Must(process(t, Tool(t, "tshark", "tshark"), "-n", "-V", "-r", path).Output()))
	if strings.Count(decoded, "Sequence Number: 0x0000000a") != 2 || strings.Count(decoded, "List(2): 0xb 0xc") != 2 {
		t.Errorf("no NAK and NCF with that list in %s", decoded)
	}
}

func TestParityOfUnequalPacketsIsMarked(t *testing.T) {
	frames, events := captureAllLinks(t, writeRepairers(t), "--set", withParity,
		"--set", "traffic={message_size: 2500, packets: 67}")
	checkFrames(t, frames, events)
	for i, e := range events {
		if e["packet"] != "PARITY" {
			continue
		}
		// Any four packets hold the short end of a message. The last group has one packet.
		isMarked := frames[i]["pgm.hdr.opts.varlen"] == "1" || frames[i]["pgm.hdr.opts.varlen"] == "True"
		if isMarked != (e.Int("seq") < 200) {
			t.Fatalf("OPT_VAR_PKTLEN is %v in the frame of %v", isMarked, e)
		}
	}
}
