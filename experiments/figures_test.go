package experiments

import (
	"cmp"
	"fmt"
	"math"
	"net/url"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

const plotted = `repeat: 2
topology: {nodes: 20}
traffic: {packets: 40}
placement: {servers: 2}
sweep: {protocol.profile: [local, ns2], placement.method: [none, longpath]}
plot: {x: placement.method, panels: protocol.profile}
output: {report: false}
`

func TestAPDFHasTheSizeAndTheWordsOfItsConfig(t *testing.T) {
	config := Write(t, t.TempDir(), "c.yaml", plotted)
	sets := []string{
		"plot.formats=[pdf]", "plot.title=Zürich (µs) Δ 🙂", "plot.y_label=Waiting", "plot.y_lines=[1.5s]",
		"plot.width=3.5in", "plot.height=360pt", "plot.y_scale=log",
	}
	dir := showRun(t, config, sets...).dir
	pdf := filepath.Join(dir, "plot.pdf")
	info := string(Must(exec.Command(Tool(t, "pdfinfo", "poppler-utils"), pdf).CombinedOutput()))
	if !strings.Contains(info, "252 x 360 pts") || strings.Contains(info, "Error") {
		t.Errorf("pdfinfo says %s", info)
	}
	text := string(Must(exec.Command(Tool(t, "pdftotext", "poppler-utils"), pdf, "-").CombinedOutput()))
	for _, words := range []string{"Zürich (µs) Δ", "Waiting", "1.5 s", "Placement method", "Protocol profile: ns2"} {
		if !strings.Contains(text, words) {
			t.Errorf("no %q in %s", words, text)
		}
	}
	if Text(pdf) != Text(showRun(t, config, sets...).dir, "plot.pdf") {
		t.Error("the same config gave another PDF")
	}
	if _, ok := outputsOf(dir)["plot.svg"]; ok {
		t.Error("an SVG was not asked for")
	}
}

func TestComparedPanelsShareTheirAxis(t *testing.T) {
	const config = `simulate: false
topology: {nodes: 20}
sweep: {topology.delay: [1ms, 1000ms], placement.method: [none, all]}
plot: {x: placement.method, panels: topology.delay, formats: [svg]}
`
	path := Write(t, t.TempDir(), "c.yaml", config)
	for axis, want := range map[string]int{"shared": 2, "free": 1} {
		svg := Text(showRun(t, path, "plot.y_axis="+axis).dir, "plot.svg")
		if strings.Count(svg, ">2000<") != want {
			t.Errorf("%s: %d panels have a tick at 2000", axis, strings.Count(svg, ">2000<"))
		}
	}
}

func TestAPlotShowsWhatWasLost(t *testing.T) {
	sets := []string{"repeat=2", "traffic.packets=600", "output.report=false", "plot.y=[p99_makespan_ms]"}
	r := showRun(t, "small-window", append(sets, "sweep.protocol.window=[20, 1000]")...)
	ill := r.table(t, "summary.csv")[0]
	share := fmt.Sprintf(">%.2g%%<", 100*ill.Float("incomplete_packets")/ill.Float("sent_packets"))
	svg := Text(r.dir, "plot.svg")
	if !strings.Contains(svg, share) || strings.Count(svg, ">incomplete<") != 1 {
		t.Errorf("the plot does not say that one mark lost %s", share)
	}
	r = showRun(t, "small-window", append(sets, "sweep.protocol.window=[20, 1000]", "sweep.seed=[1, 2]")...)
	if !strings.Contains(Text(r.dir, "plot.svg"), "Deliveries lost or unsent (%)") {
		t.Error("several series get no panel of their losses")
	}
}

func TestBadPlotKeysAreRefused(t *testing.T) {
	config := Write(t, t.TempDir(), "c.yaml", plotted)
	for _, set := range []string{
		"plot.formats=[jpg]", "plot.formats=[]", "plot.width=85", "plot.height=5mm", "plot.width=9e9in",
		"plot.y_scale=cubic", "plot.x_scale=log", "plot.y_lines=[soon]", "plot.y_lines=[1Mbps]", "plot.y_axis=both",
	} {
		_, err := Load(config, set)
		key, _, _ := strings.Cut(set, "=")
		if !badinput.Is(err) || !strings.Contains(err.Error(), key) {
			t.Errorf("%s: %v", set, err)
		}
	}
}

func TestFigure7PlotsTheRatiosAtTheFloor(t *testing.T) {
	Tool(t, "glpsol", "glpk-utils")
	r := showRun(t, "fig7", "repeat=1", "topology.nodes=40", "sweep.placement.servers=[1, 12]", "plot.formats=[svg]")
	run := r.table(t, "runs.csv")[1]
	if run.Int("servers_to_floor") >= run.Int("servers") {
		t.Fatalf("the floor is not passed: %v", run)
	}
	r.says(t, fmt.Sprintf("%.3f", run.Float("servers_to_floor")/run.Float("lp_servers")))
	if !strings.Contains(Text(r.dir, "plot.svg"), "longpath over the LP bound") {
		t.Error("the plot does not name longpath")
	}
}

func TestALateStoryIsLeftToACommand(t *testing.T) {
	r := showRun(t, "table4", "repeat=1", "sweep.placement.method=[none]", "sweep.protocol.profile=[local]",
		"plot.formats=[svg]")
	slowest := slices.MaxFunc(r.table(t, "packets.csv"), func(a, b Row) int {
		return cmp.Compare(a.Float("makespan_ms"), b.Float("makespan_ms"))
	})
	command := fmt.Sprintf("pgmsim trace . %s --packet %s --draw", slowest["run_id"], slowest["seq"])
	if !strings.Contains(r.report, command) || strings.Contains(r.report, "notices the loss") {
		t.Errorf("the report lacks %q, or has the diagram of packet %s", command, slowest["seq"])
	}
}

func TestAnIndexLinksToFilesThatExist(t *testing.T) {
	suite := t.TempDir()
	var parts []*results.Summary
	for name, config := range map[string]string{
		"a #1": Write(t, t.TempDir(), "c.yaml", plotted),
		"b":    figuresInput("unsent.yaml"),
	} {
		dir := filepath.Join(suite, name)
		runIn(t, config, Options{Dir: dir})
		parts = append(parts, Must(results.Build(t.Context(), dir)))
	}
	Must(0, results.WriteIndex(suite, parts))
	index := Text(suite, "index.html")
	links := regexp.MustCompile(`href="(\./.*?)"`).FindAllStringSubmatch(index, -1)
	for _, link := range links {
		if Text(suite, Must(url.Parse(link[1])).Path) == "" {
			t.Errorf("%s is empty", link[1])
		}
	}
	if len(links) != 7 || !strings.Contains(index, "never sent") || !strings.Contains(index, "<svg") {
		t.Errorf("%d links, want 7; or the verdict or the plot is missing", len(links))
	}
}

func TestAFigureForAColumnFitsIt(t *testing.T) {
	const mostMm = 130 // half of a page's column
	sets := []string{
		"repeat=2", "traffic.packets=300", "output.report=false", "plot.formats=[svg]", "plot.width=85mm",
		"plot.names={longpath: HLongPath, mean_makespan_ms: simulated}", "plot.names.ns2=in ns-2",
	}
	withNote := showRun(t, "table4", sets...).dir
	dir := showRun(t, "table4", append(sets, "plot.footnote=false")...).dir
	for _, name := range []string{"plot.svg", "differences.svg"} {
		svg := Text(dir, name)
		size := regexp.MustCompile(`width="([\d.]+)pt" height="([\d.]+)pt"`).FindStringSubmatch(svg)
		mm := func(points string) float64 { return Row{"": points}.Float("") * 25.4 / 72 }
		if math.Abs(mm(size[1])-85) > 0.1 || mm(size[2]) > mostMm {
			t.Errorf("%s is %.1f by %.1f mm", name, mm(size[1]), mm(size[2]))
		}
		hasNames := strings.Contains(svg, ">HLongPath<") && strings.Contains(svg, ">in ns-2<")
		if !hasNames || strings.Contains(svg, "longpath") {
			t.Errorf("%s does not have the config's names", name)
		}
		if strings.Contains(svg, "Means of") || !strings.Contains(Text(withNote, name), "Means of 2 runs") {
			t.Errorf("%s keeps its footnote, or never had one", name)
		}
	}
	if !strings.Contains(Text(dir, "plot.svg"), ">simulated<") {
		t.Error("the series is not renamed")
	}
}

// Each figure lacks another method, so a colour that went by position would shift.
func TestAMethodKeepsItsColour(t *testing.T) {
	const maxdegree, longpath = "#E69F00", "#0072B2"
	for methods, wanted := range map[string][]string{
		"[maxdegree, longpath]": {maxdegree, longpath},
		"[none, maxdegree]":     {maxdegree},
		"[longpath, none]":      {longpath},
	} {
		r := showRun(t, "fig6", "repeat=1", "topology.nodes=30", "sweep.placement.servers=1..3", "plot.formats=[svg]",
			"sweep.placement.method="+methods)
		for _, colour := range []string{maxdegree, longpath} {
			if strings.Contains(Text(r.dir, "plot.svg"), colour) != slices.Contains(wanted, colour) {
				t.Errorf("%s: the plot is wrong about %s", methods, colour)
			}
		}
	}
}

func TestEverySectionShowsAllPointsOrSaysWhichItLacks(t *testing.T) {
	Long(t)
	config := Write(t, t.TempDir(), "c.yaml", "topology: {nodes: 8, seed: 1}\ntraffic: {packets: 5}")
	sections := []string{
		"Measured against the model", "The makespan&#39;s tail", "Makespan by packet", "The application&#39;s delay",
		"The worst receivers", "The slowest packet", "The tree",
	}
	for _, points := range []int{24, 50} {
		report := showRun(t, config, fmt.Sprint("sweep.seed=1..", points)).report
		for _, title := range sections {
			_, section, _ := strings.Cut(report, "<h2>"+title+"</h2>")
			section, _, _ = strings.Cut(section, "</section>")
			saysSo := strings.Contains(section, "48 of the 50") || strings.Contains(section, "Not shown: 2 sweep")
			hasLast := strings.Contains(section, fmt.Sprint("seed ", points))
			if saysSo != (points == 50) || hasLast == saysSo {
				t.Errorf("%d points, %s: shows the last: %v; says it lacks some: %v", points, title, hasLast, saysSo)
			}
		}
	}
}
