package results

import (
	"math"
	"slices"
	"testing"

	"pgmsim/internal/chart"
	"pgmsim/internal/record/pb"
)

// sends gives a run packets with some makespans. An infinite one is incomplete.
func (m *madeUp) sends(point, repetition int, makespansMs ...float64) *madeUp {
	part := &pb.Packets{MakespanNs: make([]int64, len(makespansMs)), MissingReceivers: make([]uint32, len(makespansMs))}
	for i, ms := range makespansMs {
		if ms == inf {
			part.MissingReceivers[i] = 1
		} else {
			part.MakespanNs[i] = int64(ms * 1e6)
		}
	}
	m.records[point][repetition].Packets = []*pb.Packets{part}
	return m
}

func sharedLog(label string) chart.Axis {
	return chart.Axis{Label: label, Log: true, LeastRatio: 3, Shared: label, Infinity: "never"}
}

func TestTheMakespansByPacketAreThoseOfTheFirstRepetition(t *testing.T) {
	m := sweepOf(2, threeMethods).simulated().plots("seq").lacks(2, 0).lacks(2, 1)
	m.sends(0, 0, 30, inf, 0.5).sends(0, 1, 99, 99, 99, 99).sends(1, 0, 20)
	m.set(0, "incomplete_packets", 1, 7).set(0, "unsent_packets", 1, 8).Plot.YLines = []float64{40}
	panel := func(title, method string, colour int, complete, incomplete []chart.Point) *chart.Panel {
		return &chart.Panel{
			Title: title, X: chart.Axis{Label: "Packet number", Whole: true, Shared: "packets"},
			Y: sharedLog("Makespan (ms)"), Lines: []chart.Reference{{Y: 40, Label: "40 ms"}},
			Series: []chart.Series{
				{Name: method, Style: colour, Mark: chart.Dots, Points: complete},
				{Name: "an incomplete packet", Style: chart.Black, Mark: chart.Dots, Points: incomplete},
			},
		}
	}
	check(t, "the figure", m.summary(t).mainFigure(), &chart.Figure{
		Columns: 2, PanelHeight: gridPanelHeight, OuterLabels: true,
		Notes: []string{"The first repetition. It shows 2 of the 3 sweep points."},
		Panels: []*chart.Panel{
			panel("random (1 incomplete, 1 unsent)", "random", chart.Purple,
				[]chart.Point{{X: 0, Y: 30}, {X: 2, Y: 0.5}}, []chart.Point{{X: 1, Y: inf}}),
			panel("longpath", "longpath", chart.Blue, []chart.Point{{X: 0, Y: 20}}, nil),
		},
	})
}

func TestAMarkOfALongRunIsTheSlowestOfItsPackets(t *testing.T) {
	makespansMs := slices.Repeat([]float64{10}, 2050)
	makespansMs[6], makespansMs[9], makespansMs[2048], makespansMs[11], makespansMs[2046] = 60, 90, 70, inf, inf
	f := sweepOf(1).simulated().plots("seq").sends(0, 0, makespansMs...).summary(t).mainFigure()
	want := chart.Series{Name: "a packet that reached every receiver", Mark: chart.Dust}
	for seq := 0.0; seq < 2050; seq += 2 {
		want.Points = append(want.Points, chart.Point{X: seq, Y: 10})
	}
	want.Points[3].Y, want.Points[4].Y, want.Points[1024].Y = 60, 90, 70
	check(t, "the complete", f.Panels[0].Series[0], want)
	check(t, "the incomplete", f.Panels[0].Series[1].Points, []chart.Point{{X: 10, Y: inf}, {X: 2046, Y: inf}})
	check(t, "the notes", f.Notes, []string{"The first repetition. Each mark is the slowest of up to 2 packets."})
}

func TestTheGridOfPanelsByPacket(t *testing.T) {
	for m, want := range map[*madeUp][]int{ // panels, columns and height
		sweepOf(1, threeMethods, twoProfiles):     {6, 2, byPacketPanelHeight},
		sweepOf(1, twoProfiles, numbered("a", 4)): {8, 3, byPacketPanelHeight},
		sweepOf(1, numbered("a", 4), "b=1"):       {4, 2, byPacketPanelHeight},
		sweepOf(1, numbered("a", 49)):             {48, 3, byPacketPanelHeight},
		sweepOf(1).lacks(0, 0):                    {1, 3, gridPanelHeight},
	} {
		f := m.plots("seq").summary(t).mainFigure()
		check(t, "the grid", []int{len(f.Panels), f.Columns, int(f.PanelHeight)}, want)
	}
}

func TestATailIsOverAllRepetitionsAndEndsAtWhatNeverCame(t *testing.T) {
	m := sweepOf(2, twoMethods, profileKey+"=ns2").simulated().reported()
	m.sends(0, 0, 16, 16, 64, inf).sends(0, 1, 16, 64).set(0, "unsent_packets", 0, 2).sends(1, 0, 0.5)
	for _, r := range m.records[0] {
		r.Run.AppDelays = &pb.AppDelays{FromMs: []float32{8, 32}, Count: []uint64{6, 3}}
	}
	s := m.set(0, "app_lost", 2, 0).summary(t)
	bin := math.Exp2(1.0 / 16)
	check(t, "of the makespan", s.makespanTail(), &chart.Figure{
		Columns: 3, PanelHeight: logLogPanelHeight, OuterLabels: true,
		Panels: []*chart.Panel{{
			Title: "Protocol profile: ns2",
			X:     sharedLog("Makespan (ms)"), Y: sharedLog("Packets at least this slow (%)"),
			Series: []chart.Series{
				{Name: "random", Style: chart.Purple, Points: []chart.Point{ // of 8 packets
					{X: 16, Y: 100}, {X: 16 * bin, Y: 62.5}, {X: 64, Y: 62.5}, {X: 64 * bin, Y: 37.5},
					{X: inf, Y: 37.5},
				}},
				{Name: "longpath", Style: chart.Blue, Points: []chart.Point{{X: 0.5, Y: 100}}},
			},
		}},
	})
	app := s.appTail().Panels[0]
	check(t, "the axes", []string{app.X.Label, app.Y.Label},
		[]string{"Application's delay (ms)", "Deliveries at least this slow (%)"})
	check(t, "of the application", app.Series[0].Points, []chart.Point{ // of 20 deliveries
		{X: 8, Y: 100}, {X: 8 * bin, Y: 40}, {X: 32, Y: 40}, {X: 32 * bin, Y: 10}, {X: inf, Y: 10},
	})
}

func TestOnePointIsShownByItsTail(t *testing.T) {
	for profile, want := range map[string]string{"local": "Makespan (ms)", "zeromq": "Application's delay (ms)"} {
		f := sweepOf(1).simulated().reported().with(profileKey, profile).summary(t).mainFigure()
		check(t, profile, f.Panels[0].X.Label, want)
	}
}

func TestEachReceiverIsSetAgainstTheModel(t *testing.T) {
	m := sweepOf(1, serversKey+"=1 2").simulated().reported().loses(1, 1, 80)
	m.onTree(0, 0, "", "a b c", 1, 1, 1).DeliveredPackets[2] = 0
	m.onTree(1, 0, "", "a b c", 1, 1, 1).ModelDelayMs = []float64{0, inf, 0.5}
	f := m.summary(t).receiverFigure()
	check(t, "the panels", f.Panels, []*chart.Panel{{
		X: sharedLog("Expected delay under the model (ms)"), Y: sharedLog("Measured mean delay (ms)"),
		Series: []chart.Series{
			{Name: "1 server", Mark: chart.Dots, Points: []chart.Point{{X: 20, Y: 30}, {X: 21, Y: 32}}},
			{Name: "2 servers", Style: 1, Mark: chart.Dots, Points: []chart.Point{
				{X: 0, Y: 30}, {X: inf, Y: 32}, {X: 0.5, Y: 34},
			}},
			{Name: "measured = model", Mark: chart.Guide, Points: []chart.Point{{X: 0.5, Y: 0.5}, {X: 21, Y: 21}}},
		},
	}})
	check(t, "the notes", f.Notes,
		[]string{"The means leave out the deliveries that were lost or unsent: 2% (2 servers)."})
}

func TestADelayBeyondTheBinsLiesInTheFirstOrTheLast(t *testing.T) {
	var delays delayCounts
	delays.add(0, 2)
	delays.add(1e30, 3)
	check(t, "the ends", []float64{delays.counts[0], delays.counts[bins-1]}, []float64{2, 3})
}
