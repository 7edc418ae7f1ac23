package chart

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record/pb"
)

func TestStylesDifferWithoutTheirColours(t *testing.T) {
	const mostSeries = 16
	seen := map[string]int{}
	for style := range mostSeries {
		look := fmt.Sprint(lineStyle(style).Dashes, markerOf(style))
		if other, ok := seen[look]; ok {
			t.Errorf("styles %d and %d look the same in grey", other, style)
		}
		seen[look] = style
	}
}

func randomFigure(rng *rand.Rand) *Figure {
	awkward := []float64{0, 0, 1, 1, -3, 1e-12, 1e15, 0.5, math.Inf(1), math.NaN()}
	pick := func() float64 { return awkward[rng.IntN(len(awkward))] }
	sides := []vg.Length{0, 30 * vg.Millimeter, 85 * vg.Millimeter}
	f := &Figure{
		Title: "<a> & b", Columns: 3, PanelHeight: 200,
		Width: sides[rng.IntN(len(sides))], Height: sides[rng.IntN(len(sides))],
	}
	for range 1 + rng.IntN(7) {
		p := &Panel{Title: strings.Repeat("long ", rng.IntN(30)), Lines: []Reference{{Y: 5, Label: "5"}}}
		p.X = Axis{Label: "x", Log: rng.IntN(2) == 0, Infinity: "never"}
		p.Y = Axis{Label: "y", Log: rng.IntN(2) == 0, FromZero: rng.IntN(2) == 0}
		p.Y.Shared = strconv.FormatBool(p.Y.Log)
		if rng.IntN(3) == 0 {
			p.X = Axis{Names: []string{"a", strings.Repeat("b", 90)}}
		}
		for style := range rng.IntN(3) {
			s := Series{Name: strconv.Itoa(style), Style: style, Mark: Mark(rng.IntN(int(Bars) + 1)), BarWidth: 0.4}
			for i := range rng.IntN(3) {
				at := Point{X: pick(), Y: pick(), Spread: float64(rng.IntN(2)), Note: "note"}
				if p.X.Names != nil || s.Mark == Bars {
					at.X = float64(i)
				}
				s.Points = append(s.Points, at)
			}
			p.Series = append(p.Series, s)
		}
		f.Panels = append(f.Panels, p)
	}
	return f
}

func TestAwkwardValuesAndSizesGiveSoundFiles(t *testing.T) {
	for seed := range uint64(60) {
		f := randomFigure(rand.New(rand.NewPCG(seed, 1)))
		svg := f.SVG()
		err := xml.Unmarshal(svg, new(struct{}))
		if err != nil || bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
			t.Fatalf("seed %d: the SVG is broken: %v", seed, err)
		}
		if seed%10 == 0 {
			Must(0, f.WriteAs(io.Discard, "f.pdf"))
		}
	}
}

// dataCentres has three sites far apart, each with two racks of ten hosts.
func dataCentres() *pb.Drawing {
	d := &pb.Drawing{Nodes: []*pb.Drawing_Node{{Name: "pub", IsServer: true}}}
	add := func(name string, parent uint32, ms float64, isServer bool) uint32 {
		d.Nodes = append(d.Nodes, &pb.Drawing_Node{Name: name, Parent: parent, LinkDelayMs: ms, IsServer: isServer})
		return uint32(len(d.Nodes) - 1)
	}
	for site, ms := range []float64{0.02, 7, 35} {
		core := add(fmt.Sprintf("site%d-core", site), 0, ms, true)
		for rack := range 2 {
			tor := add(fmt.Sprintf("site%d-tor%d", site, rack), core, 0.02, true)
			for host := range 10 {
				add(fmt.Sprintf("site%d-h%d%d", site, rack, host), tor, 0.02, false)
			}
		}
	}
	return d
}

func TestEveryNameOfThreeDataCentresHasItsOwnPlace(t *testing.T) {
	d := dataCentres()
	texts := regexp.MustCompile(`<text textLength="(.*?)".*? x="(.*?)" y="(.*?)"[^>]*>(.*?)<`)
	type box struct {
		left, right, y float64
		text           string
	}
	var boxes []box
	for _, m := range texts.FindAllStringSubmatch(string(Tree("", d).SVG()), -1) {
		number := func(i int) float64 { return Must(strconv.ParseFloat(m[i], 64)) }
		b := box{left: number(2), right: number(2) + number(1), y: number(3), text: m[4]}
		for _, other := range boxes {
			if b.left < other.right && other.left < b.right && math.Abs(b.y-other.y) < nodeSize-1 {
				t.Errorf("%s lies on %s", b.text, other.text)
			}
		}
		boxes = append(boxes, b)
	}
	for _, n := range d.Nodes {
		if !slices.ContainsFunc(boxes, func(b box) bool { return b.text == n.Name }) {
			t.Errorf("%s is not named", n.Name)
		}
	}
}

func TestTimersAreReadFromAStory(t *testing.T) {
	const ms = 1_000_000
	link := func(action, packet string, from, to uint32, atMs int64) *pb.Story_Event {
		return &pb.Story_Event{
			Action: action, Packet: packet, Node: from, To: to, AtNs: atMs * ms, ArrivalNs: (atMs + 10) * ms,
		}
	}
	story := &pb.Story{NodeNames: []string{"s", "r", ""}, Events: []*pb.Story_Event{
		link("lost", "ODATA", 0, 1, 0),
		link("sent", "NAK", 2, 0, 5), // its answer goes elsewhere
		{Action: "missed", Node: 1, AtNs: 20 * ms},
		link("sent", "NAK", 1, 0, 25),
		link("sent", "NCF", 0, 1, 35),
		link("sent", "NOVEL", 0, 1, 40),
		{Action: "new_action", Node: 0, AtNs: 50 * ms},
		link("sent", "RDATA", 0, 1, 105),
		{Action: "delivered", Node: 1, AtNs: 115 * ms},
	}}
	svg := string(Story(story).SVG())
	for _, words := range []string{
		"back-off 5 ms", "wait for NCF 20 ms", "wait for repair 70 ms", "repairs after 70 ms",
		"Packet 0 reaches r after 115 ms", "NOVEL", "new action",
	} {
		if !strings.Contains(svg, ">"+words+"<") {
			t.Errorf("the diagram lacks %q", words)
		}
	}
}
