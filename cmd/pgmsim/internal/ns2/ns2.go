// Package ns2 writes a scenario as a Tcl script for ns-2's PGM.
package ns2

import (
	"cmp"
	_ "embed"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/base/units"
	"pgmsim/internal/duplex"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

//go:embed run.tcl
var body string

// Fits reports whether ns-2 can follow the settings: profile ns2, with any fixed timers.
func Fits(s pgm.Settings) bool {
	want, _ := pgm.Profile("ns2")
	want.NCFWait.Fixed = s.NCFWait.Fixed
	want.DataWait.Fixed = s.DataWait.Fixed
	want.NAKBackoff = s.NAKBackoff
	want.NCFRetries = s.NCFRetries
	want.DataRetries = s.DataRetries
	want.RepairHold = s.RepairHold
	want.FirstSPM = s.FirstSPM
	want.RouterNAKRepeat = s.RouterNAKRepeat
	want.RouterNCFWait = s.RouterNCFWait
	want.RouterElimination = s.RouterElimination
	want.RouterDataWait = s.RouterDataWait
	want.SPMInterval = max(s.SPMInterval, 1) // ns-2 cannot do without SPMs
	return reflect.DeepEqual(s, want)
}

// Write writes the script. Settings that do not fit give way to profile ns2.
func Write(w io.Writer, s pgm.Scenario) error {
	if err := refuseExtras(s); err != nil {
		return err
	}
	if !Fits(s.Settings) {
		s.Settings, _ = pgm.Profile("ns2")
	}
	var out strings.Builder
	out.WriteString("# One PGM run for ns-2 2.35, written by pgmsim.\n#\n" +
		"#   ns THIS.tcl [FILE]      writes seq,receiver,delay_ms to FILE (default ns2-deliveries.csv)\n" +
		"#   ns THIS.tcl no-trace    writes nothing, and is ns-2 at its fastest\n\n")
	earlySPMs := writeTimes(&out, s)
	writeSettings(&out, s.Settings)
	writeLinks(&out, s)
	writeDrops(&out, s, earlySPMs)
	_, err := io.WriteString(w, out.String()+"\n"+body)
	return err
}

// refuseExtras names what the script would silently leave out, or get wrong.
func refuseExtras(s pgm.Scenario) error {
	t := s.Traffic
	switch {
	case s.Links.BurstLength > 0 || cmp.Or(t.Control, pgm.CBR) != pgm.CBR:
		return badinput.Errorf("the ns-2 script has no burst loss and no congestion control; " +
			"remove topology.burst_length and traffic.control")
	case t.MessageBytes > 0 || t.MessagesPerSecond > 0 || t.BurstMessages > 1 || t.Poisson || t.Recording != nil:
		return badinput.Errorf("the ns-2 script sends equal packets at even intervals; " +
			"describe the traffic by traffic.rate and traffic.packet_size alone")
	case t.FileBytes%int64(t.PacketBytes) != 0:
		return badinput.Errorf("the ns-2 script sends equal packets; " +
			"make traffic.size a multiple of traffic.packet_size")
	case len(s.Hosts)+len(s.LinkSettings) > 0:
		return badinput.Errorf("in the ns-2 script no host or link has settings of its own; remove hosts and links")
	case s.Settings.FECProactive > 0 || s.Settings.FECOnDemand || len(s.Routers)+len(s.Repairers)+len(s.Failures) > 0:
		return badinput.Errorf("ns-2's PGM has no parity and no repairers; " +
			"remove the keys protocol.fec_*, placement.routers, placement.repairers and failures")
	}
	for _, d := range s.Drops {
		if d.Kind > pgm.ACK { // the later kinds
			return badinput.Errorf("ns-2's PGM has no packets of kind %s; remove them from drops", d.Kind)
		}
	}
	for v := 1; v < s.Tree.Len(); v++ {
		if _, measured := s.Tree.UpLink(v); measured {
			return badinput.Errorf("the link to %s has other values on the way up, and the ns-2 script's have not; "+
				"give the link in one direction only", badinput.Quote(s.Tree.ID(v)))
		}
	}
	if s.Links.QueuePackets+s.Links.QueueBytes > 0 {
		return badinput.Errorf("ns-2's PGM reads a repair after a full queue has freed it, " +
			"and never repairs that packet again; remove topology.queue")
	}
	return nil
}

func seconds(t sim.Time) string { return units.Format(float64(t) / float64(sim.Second)) }

// writeTimes starts the data after enough SPMs for every node to know its way up, and returns their number.
func writeTimes(out *strings.Builder, s pgm.Scenario) (earlySPMs int) {
	const (
		firstSPM    = 107 * sim.Millisecond
		leastWarmUp = 2 * sim.Second
		largestSeed = 1<<31 - 2 // of ns-2's generator, which starts at 1
	)
	p := s.Settings
	warmUp := max(leastWarmUp, 2*sim.FromMs(spmDepthMs(s.Tree))+p.FirstSPM)
	earlySPMs = int((warmUp + p.SPMInterval - 1) / p.SPMInterval)
	start := firstSPM + sim.Time(earlySPMs)*p.SPMInterval - p.FirstSPM
	fmt.Fprintln(out, "set seed", 1+s.Seed%largestSeed)
	fmt.Fprintln(out, "set firstSPM", seconds(firstSPM))
	fmt.Fprintln(out, "set start", seconds(start))
	fmt.Fprintln(out, "set drain", seconds(s.DrainTime()))
	fmt.Fprintln(out, "set packets", s.Traffic.Offered())
	fmt.Fprintln(out, "set packetBytes", s.Traffic.PacketBytes)
	fmt.Fprintln(out, "set bitsPerSecond", units.Format(s.Traffic.RateBps))
	return earlySPMs
}

// spmDepthMs is how long an SPM takes to the farthest node.
func spmDepthMs(tree *topology.Tree) float64 {
	const spmBits = packetsize.SPM * units.BitsPerByte
	depthMs := make([]float64, tree.Len())
	for v := 1; v < len(depthMs); v++ {
		link := tree.Link(v)
		depthMs[v] = depthMs[tree.Parent(v)] + link.DelayMs + spmBits*units.MsPerSecond/link.BandwidthBps
	}
	return slices.Max(depthMs)
}

func writeSettings(out *strings.Builder, p pgm.Settings) {
	const (
		sender   = "Agent/PGM/Sender"
		receiver = "Agent/PGM/Receiver"
		router   = "Agent/PGM"
	)
	set := func(class, name, value string) { fmt.Fprintln(out, class, "set", name, value) }
	out.WriteString("\n")
	set(sender, "spm_interval_", seconds(p.SPMInterval))
	set(sender, "rdata_delay_", seconds(p.RepairHold))
	set(receiver, "nak_bo_ivl_", seconds(p.NAKBackoff))
	set(receiver, "nak_rpt_ivl_", seconds(p.NCFWait.Fixed))
	set(receiver, "nak_rdata_ivl_", seconds(p.DataWait.Fixed))
	set(receiver, "max_nak_ncf_retries_", retriesOf(p.NCFRetries))
	set(receiver, "max_nak_data_retries_", retriesOf(p.DataRetries))
	set(router, "nak_retrans_ival_", seconds(p.RouterNAKRepeat))
	set(router, "nak_rpt_ival_", seconds(p.RouterNCFWait))
	set(router, "nak_elim_ival_", seconds(p.RouterElimination))
	set(router, "nak_rdata_ival_", seconds(p.RouterDataWait))
}

// retriesOf allows for ns-2 making one retry more than it is told to.
func retriesOf(retries int) string {
	const neverReached = "2000000000"
	if retries == pgm.Unlimited {
		return neverReached
	}
	return fmt.Sprint(retries - 1)
}

func writeLinks(out *strings.Builder, s pgm.Scenario) {
	roles := make([]string, s.Tree.Len())
	for _, v := range s.Servers {
		roles[v] = "pgm"
	}
	out.WriteString("\n# A row for each node from 1: parent, role, bit/s, delay in s, loss down, loss up, id.\n")
	out.WriteString("set rows {\n")
	for v := 1; v < len(roles); v++ {
		l := s.Tree.Link(v)
		if s.Tree.IsReceiver(v) {
			roles[v] = "receiver"
		}
		row := []string{
			strconv.Itoa(s.Tree.Parent(v)),
			cmp.Or(roles[v], "plain"),
			units.Format(l.BandwidthBps),
			seconds(sim.FromMs(l.DelayMs)),
			units.Format(l.Loss),
			units.Format(duplex.Above(s.Tree, v, s.Links.UpLoss).Up.Loss),
			word(csvtext.Cell(s.Tree.ID(v))),
		}
		fmt.Fprintf(out, "  %s\n", strings.Join(row, " "))
	}
	out.WriteString("}\n")
}

// writeDrops puts each link's last drop first in the packets' way, so that it counts them all.
func writeDrops(out *strings.Builder, s pgm.Scenario, earlySPMs int) {
	drops := slices.Clone(s.Drops)
	slices.SortFunc(drops, func(a, b pgm.Drop) int {
		return cmp.Or(a.Nth-b.Nth, a.From-b.From, a.To-b.To, cmp.Compare(a.Kind, b.Kind))
	})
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
		isLetterOrDigit := unicode.IsLetter(rune(c)) || unicode.IsDigit(rune(c))
		if c <= unicode.MaxASCII && isLetterOrDigit {
			out.WriteByte(c)
		} else {
			fmt.Fprintf(&out, `\%03o`, c)
		}
	}
	return out.String()
}
