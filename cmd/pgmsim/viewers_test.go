package main

import (
	"encoding/xml"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestTsharkDecodesTheCapture(t *testing.T) {
	tshark, capture := Tool(t, "tshark", "tshark"), filepath.Join(t.TempDir(), "link.pcap")
	run := []string{"trace", "crying-baby", "--set", "traffic.packets=200", "--set", "traffic.packet_size=333", "--set", "protocol.window=50", "--set", "traffic.control=rmtp2", "--link", "sender,core"}
	succeed(t, append(run, "--pcap", capture)...)
	want, got := map[string]int{}, map[string]int{}
	for _, e := range rowsOf(t, succeed(t, run...)) {
		want[e["packet"]]++
	}
	names := map[string]string{"0x00": "SPM", "0x04": "ODATA", "0x05": "RDATA", "0x08": "NAK", "0x0a": "NCF", "0x0d": "ACK"}
	decode := func(path string) string {
		return string(Must(process(t, tshark, "-n", "-r", path, "-o", "ip.check_checksum:TRUE", "-T", "fields", "-E", "occurrence=l",
			"-e", "pgm.hdr.type", "-e", "pgm.hdr.cksum.status", "-e", "ip.checksum.status", "-e", "_ws.expert").Output()))
	}
	spoiled := []byte(Text(capture))
	spoiled[100] ^= 1 // in the first packet's payload
	if first := strings.Fields(decode(Write(t, t.TempDir(), "spoiled.pcap", string(spoiled)))); first[1] != "0" {
		t.Fatalf("tshark does not check the checksums: %v", first[:3])
	}
	for line := range strings.Lines(decode(capture)) {
		w := strings.Fields(line)
		if got[names[w[0]]]++; !slices.Equal(w[1:], []string{"1", "1"}) {
			t.Fatalf("a bad checksum, or a complaint: %s", line)
		}
	}
	// Every NAK on the sender's own link reaches it, so the run's counters vouch for the trace.
	out := t.TempDir()
	succeed(t, slices.Concat([]string{"run", "--out", out, "--set", "repeat=1"}, run[1:len(run)-2])...)
	counters := Table(t, filepath.Join(out, "runs.csv"))[0]
	if !maps.Equal(got, want) || len(got) != 6 || got["ODATA"] != 200 || got["NAK"] != counters.Int("sender_naks") || got["RDATA"] != counters.Int("sender_rdata") {
		t.Errorf("tshark counts %v, the trace %v, and the run %v", got, want, counters)
	}
}

const script = "</text></title><script>document.body.id='pwned'</script>"

// runWithHostileNames returns the output folder.
func runWithHostileNames(t *testing.T) string {
	home, out := t.TempDir(), t.TempDir()
	Write(t, home, "net.csv", "from,to,delay_ms,loss\n$(id),<b>,5,0.1\n<b>,=1+1,5,0.1\n<b>,"+script+",9,0.1\n")
	succeed(t, "run", Write(t, home, "c.yaml", "name: \""+script+"\"\ndescription: \""+script+"\"\nrepeat: 3\ntopology: {file: net.csv}\ntraffic: {packets: 50}\n"+
		"sweep: {placement.nodes: [[], ['<b>']]}\nplot: {x: placement.nodes}\noutput: {deliveries: true}"), "--out", out)
	return out
}

func TestNamesStayTextInCSVAndSVG(t *testing.T) {
	out := runWithHostileNames(t)
	for _, name := range []string{"packets.csv", "receivers.csv", "deliveries.csv"} {
		if text := Text(out, name); !strings.Contains(text, ",'=1+1,") || strings.Contains(text, ",=") {
			t.Errorf("%s holds a formula", name)
		}
	}
	drawing := filepath.Join(out, "tree.svg")
	succeed(t, "place", Must(filepath.Glob(filepath.Join(out, "inputs", "*", "net.csv")))[0], "--draw", drawing)
	for _, path := range []string{drawing, filepath.Join(out, "plot.svg")} {
		if text := Text(path); xml.Unmarshal([]byte(text), new(struct{})) != nil || !strings.Contains(text, "&lt;b&gt;") || strings.Contains(text, "<script") {
			t.Errorf("%s is not well formed, or lacks the name as text", path)
		}
	}
}

func TestTheReportOpensInChromium(t *testing.T) {
	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	chromium, report := Tool(t, "chromium", "chromium"), filepath.Join(runWithHostileNames(t), "report.html")
	profile := Must(os.MkdirTemp("", "pgmsim-chromium-")) // its helpers may still write there when the test ends
	defer func() { _ = os.RemoveAll(profile) }()
	page := string(Must(process(t, chromium, append(args, "--user-data-dir="+profile, "--dump-dom", "file://"+report)...).Output()))
	for _, title := range []string{"Two makespans", "Comparison", "Paired differences", "Against the swept value", "Makespan by packet", "The tail", "Measured against the model", "Incomplete packets and repair traffic", "The tree", "Config"} {
		if !strings.Contains(page, "<h2>"+title+"</h2>") {
			t.Errorf("no section %q", title)
		}
	}
	if strings.Count(page, "<svg") != 8 || !strings.Contains(page, "<h1>&lt;/text&gt;") {
		t.Errorf("%d figures, want 8; or the name is not the heading", strings.Count(page, "<svg"))
	}
	for _, live := range []string{"<script", `id="pwned"`, " src=", " href=", "url("} {
		if strings.Contains(page, live) {
			t.Errorf("the page has %q", live)
		}
	}
}
