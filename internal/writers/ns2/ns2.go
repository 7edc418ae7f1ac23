// Package ns2 writes a scenario as a Tcl script for ns-2's PGM.
package ns2

import (
	"cmp"
	_ "embed"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

//go:embed run.tcl
var body string

// Fits reports whether ns-2 can follow the settings: profile ns2, with any fixed timers.
func Fits(s pgm.Settings) bool {
	want, _ := pgm.Profile("ns2")
	want.NAKBackoff, want.NCFWait.Fixed, want.DataWait.Fixed = s.NAKBackoff, s.NCFWait.Fixed, s.DataWait.Fixed
	want.NCFRetries, want.DataRetries, want.RepairHold = s.NCFRetries, s.DataRetries, s.RepairHold
	want.FirstSPM, want.SPMInterval = s.FirstSPM, max(s.SPMInterval, 1)
	want.RouterNAKRepeat, want.RouterNCFWait = s.RouterNAKRepeat, s.RouterNCFWait
	want.RouterElimination, want.RouterDataWait = s.RouterElimination, s.RouterDataWait
	return reflect.DeepEqual(s, want)
}

// Write writes the script. Settings that do not fit give way to profile ns2.
func Write(w io.Writer, s pgm.Scenario) error {
	if s.Links.BurstLength > 0 || cmp.Or(s.Traffic.Control, pgm.CBR) != pgm.CBR {
		return badinput.Errorf("the ns-2 script has no burst loss and no congestion control; remove topology.burst_length and traffic.control")
	}
	if s.Links.QueuePackets > 0 {
		return badinput.Errorf("ns-2's PGM reads a repair after a full queue has freed it, and never repairs that packet again; remove topology.queue")
	}
	if !Fits(s.Settings) {
		s.Settings, _ = pgm.Profile("ns2")
	}
	var out strings.Builder
	out.WriteString("# One PGM run for ns-2 2.35, written by pgmsim.\n#\n" +
		"#   ns THIS.tcl [FILE]      writes seq,receiver,delay_ms to FILE (default ns2-deliveries.csv)\n" +
		"#   ns THIS.tcl no-trace    writes nothing, and is ns-2 at its fastest\n\n")
	earlySPMs := writeTimes(&out, s)
	writeLinks(&out, s)
	writeDrops(&out, s, earlySPMs)
	_, err := io.WriteString(w, out.String()+"\n"+body)
	return err
}

func seconds(t sim.Time) string { return units.Format(float64(t) / 1e9) }

// writeTimes starts the data after enough SPMs for every node to know its way up, and returns their number.
func writeTimes(out *strings.Builder, s pgm.Scenario) (earlySPMs int) {
	p, t := s.Settings, s.Traffic
	depthMs := make([]float64, s.Tree.Len())
	for v := 1; v < len(depthMs); v++ {
		depthMs[v] = depthMs[s.Tree.Parent(v)] + s.Tree.Link(v).DelayMs + 24*8e3/s.Tree.Link(v).BandwidthBps
	}
	const firstSPM = 107 * sim.Millisecond
	warmUp := max(2*sim.Second, 2*sim.FromMs(slices.Max(depthMs))+p.FirstSPM)
	earlySPMs = int((warmUp + p.SPMInterval - 1) / p.SPMInterval)
	start := firstSPM + sim.Time(earlySPMs)*p.SPMInterval - p.FirstSPM
	fmt.Fprintf(out, "set seed %d\nset firstSPM %s\nset start %s\nset drain %s\n", 1+s.Seed%(1<<31-2), seconds(firstSPM), seconds(start), seconds(t.Drain))
	fmt.Fprintf(out, "set packets %d\nset packetBytes %d\nset bitsPerSecond %s\n", t.Offered(), t.PacketBytes, units.Format(t.RateBps))
	out.WriteString("\n")
	for _, setting := range [][3]string{
		{"/Sender", "spm_interval_", seconds(p.SPMInterval)}, {"/Sender", "rdata_delay_", seconds(p.RepairHold)},
		{"/Receiver", "nak_bo_ivl_", seconds(p.NAKBackoff)}, {"/Receiver", "nak_rpt_ivl_", seconds(p.NCFWait.Fixed)},
		{"/Receiver", "nak_rdata_ivl_", seconds(p.DataWait.Fixed)},
		{"/Receiver", "max_nak_ncf_retries_", retriesOf(p.NCFRetries)}, {"/Receiver", "max_nak_data_retries_", retriesOf(p.DataRetries)},
		{"", "nak_retrans_ival_", seconds(p.RouterNAKRepeat)}, {"", "nak_rpt_ival_", seconds(p.RouterNCFWait)},
		{"", "nak_elim_ival_", seconds(p.RouterElimination)}, {"", "nak_rdata_ival_", seconds(p.RouterDataWait)},
	} {
		fmt.Fprintf(out, "Agent/PGM%s set %s %s\n", setting[0], setting[1], setting[2])
	}
	return earlySPMs
}

// retriesOf allows for ns-2 making one retry more than it is told to.
func retriesOf(retries int) string {
	if retries == pgm.Unlimited {
		return "2000000000"
	}
	return fmt.Sprint(retries - 1)
}

func writeLinks(out *strings.Builder, s pgm.Scenario) {
	roles := make([]string, s.Tree.Len())
	for _, v := range s.Servers {
		roles[v] = "pgm"
	}
	out.WriteString("\n# A row for each node from 1: parent, role, bit/s, delay in s, loss down, loss up, id.\nset rows {\n")
	for v := 1; v < len(roles); v++ {
		l, upLoss := s.Tree.Link(v), s.Links.UpLoss
		if upLoss == pgm.SameAsDown || s.Tree.IsInnerReceiver(v) {
			upLoss = l.Loss
		}
		if s.Tree.IsReceiver(v) {
			roles[v] = "receiver"
		}
		fmt.Fprintf(out, "  %d %s %s %s %s %s %s\n", s.Tree.Parent(v), cmp.Or(roles[v], "plain"), units.Format(l.BandwidthBps),
			seconds(sim.FromMs(l.DelayMs)), units.Format(l.Loss), units.Format(upLoss), word(csvtext.Cell(s.Tree.ID(v))))
	}
	out.WriteString("}\n")
}

// writeDrops puts each link's last drop first in the packets' way, so that it counts them all.
func writeDrops(out *strings.Builder, s pgm.Scenario, earlySPMs int) {
	drops := slices.Clone(s.Drops)
	slices.SortFunc(drops, func(a, b pgm.Drop) int { return cmp.Or(a.Nth-b.Nth, a.From-b.From, a.To-b.To, int(a.Kind)-int(b.Kind)) })
	out.WriteString("\n# Scripted losses: from, to, kind, nth.\nset drops {\n")
	for _, d := range slices.Compact(drops) {
		if d.Kind == pgm.SPM {
			d.Nth += earlySPMs
		}
		if d.Kind != pgm.ACK {
			fmt.Fprintf(out, "  %d %d %s %d\n", d.From, d.To, d.Kind, d.Nth)
		}
	}
	out.WriteString("}\n")
}

// word writes every byte but letters and digits in octal, so no id can be taken for Tcl.
func word(text string) string {
	var out strings.Builder
	for _, c := range []byte(text) {
		if c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' {
			out.WriteByte(c)
		} else {
			fmt.Fprintf(&out, `\%03o`, c)
		}
	}
	return out.String()
}
