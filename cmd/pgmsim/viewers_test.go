package main

import (
	"encoding/xml"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

const script = "</text></title><script>document.body.id='pwned'</script>"

// runWithHostileNames returns the output folder.
func runWithHostileNames(t *testing.T) string {
	const config = `name: "` + script + `"
description: "` + script + `"
repeat: 3
topology: {file: net.csv}
traffic: {packets: 50}
sweep: {placement.nodes: [[], ['<b>']]}
plot: {x: placement.nodes}
output: {deliveries: true}`
	home := t.TempDir()
	out := t.TempDir()
	Write(t, home, "net.csv", "from,to,delay_ms,loss\n$(id),<b>,5,0.1\n<b>,=1+1,5,0.1\n<b>,"+script+",9,0.1\n")
	succeed(t, "run", Write(t, home, "c.yaml", config), "--out", out)
	return out
}

func TestNamesStayTextInCSVAndSVG(t *testing.T) {
	out := runWithHostileNames(t)
	for _, name := range []string{"packets.csv", "receivers.csv", "deliveries.csv"} {
		text := Text(out, name)
		if !strings.Contains(text, ",'=1+1,") || strings.Contains(text, ",=") {
			t.Errorf("%s holds a formula", name)
		}
	}
	drawing := filepath.Join(out, "tree.svg")
	succeed(t, "place", Must(filepath.Glob(filepath.Join(out, "inputs", "*", "net.csv")))[0], "--draw", drawing)
	for _, path := range []string{drawing, filepath.Join(out, "plot.svg")} {
		text := Text(path)
		err := xml.Unmarshal([]byte(text), new(struct{}))
		if err != nil || !strings.Contains(text, "&lt;b&gt;") || strings.Contains(text, "<script") {
			t.Errorf("%s is not well formed, or lacks the name as text", path)
		}
	}
}

func TestTheReportOpensInChromium(t *testing.T) {
	Long(t)
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	chromium := Tool(t, "chromium", "chromium")
	report := filepath.Join(runWithHostileNames(t), "report.html")
	profile := Must(os.MkdirTemp("", "pgmsim-chromium-")) // its helpers may still write there when the test ends
	defer func() { _ = os.RemoveAll(profile) }()
	args = append(args, "--user-data-dir="+profile, "--dump-dom", "file://"+report)
	page := string(Must(process(t, chromium, args...).Output()))
	for _, title := range []string{
		"The application's delay", "The worst receivers", "The slowest packet",
		"Paired differences", "Measured against the model", "The makespan's tail", "Makespan by packet",
		"Repair traffic", "The tree", "Config",
	} {
		if !strings.Contains(page, "<h2>"+title+"</h2>") {
			t.Errorf("no section %q", title)
		}
	}
	figures := strings.Count(page, "<svg") - strings.Count(page, `<figure class="narrow">`)
	if figures != 11 || !strings.Contains(page, "<h1>&lt;/text&gt;") {
		t.Errorf("%d figures, want 11; or the name is not the heading", figures)
	}
	for _, link := range regexp.MustCompile(` href="#(.*?)"`).FindAllStringSubmatch(page, -1) {
		if !strings.Contains(page, ` id="`+Must(url.PathUnescape(link[1]))+`"`) {
			t.Errorf("the contents lead to %s, which is not there", link[1])
		}
	}
	for _, live := range []string{"<script", `id="pwned"`, " src=", " href=", "url("} {
		if strings.Contains(strings.ReplaceAll(page, ` href="#`, ""), live) {
			t.Errorf("the page has %q", live)
		}
	}
}
