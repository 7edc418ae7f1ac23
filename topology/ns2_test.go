package topology

import (
	"fmt"
	"math"
	"os/exec"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

const ns2Script = `# $ns duplex-link $x $y 1Mb 1ms DropTail
set ns [new Simulator]
set opt(bw) 2Mb; set d 10
proc finish {} {
	global ns
	set d 99
	exit 0
}
for {set i 0} {$i < 3} {incr i} { set n($i) [$ns node] }
set r [$ns node]
set hub $n(1)
$ns duplex-link $n(0) $hub $opt(bw) ${d}ms DropTail ;# the first
set l [$ns duplex-link $n(1) $n(2) 1MB \
	0.02 RED]
$ns simplex-link $n(1) $r 64k 3m DropTail
$ns duplex-link-op $n(0) $n(1) orient right
set em [new ErrorModel]
$ns lossmodel $em $n(0) $n(1)
$em unit pkt
$em set rate_ 0.02
$ns at 1.0 "$ns bandwidth $n(0) $n(1) 1Mb"
`

const twoNodes = "set ns [new Simulator]\nset a [$ns node]\nset b [$ns node]\n"

func TestAScriptsLinksAreThoseThatNS2Builds(t *testing.T) {
	script := ns2Script
	for i, values := range []string{"1.5Mb 10ms", "10mb 5us", "1e6 2s", "100Kb 700ns", "2Gb 1sec", "1Mbps 0.5"} {
		script += fmt.Sprintf("set x%d [$ns node]\n$ns duplex-link $r $x%[1]d %s DropTail\n", i, values)
	}
	g := Must(Parse("f", []byte(script), ReadOptions{}))
	for _, l := range g.data.Links {
		script += fmt.Sprintf("set l [[$ns link $%s $%s] link]\n", g.data.Nodes[l.From].ID, g.data.Nodes[l.To].ID)
		script += "puts \"[$l set bandwidth_] [$l set delay_]\"\n"
	}
	ns := exec.CommandContext(t.Context(), Tool(t, "ns", "ns2"), Write(t, t.TempDir(), "links.tcl", script))
	answers := strings.NewReader(string(Must(ns.Output())))
	if len(g.data.Links) != 10 {
		t.Fatalf("got %d links", len(g.data.Links))
	}
	for _, l := range g.data.Links {
		var bps, seconds float64
		Must(fmt.Fscan(answers, &bps, &seconds))
		if l.BandwidthBps != bps || math.Abs(l.DelayMs/1000/seconds-1) > 1e-12 {
			t.Errorf("got %+v, where ns-2 has %v bit/s and %v s", l, bps, seconds)
		}
	}
}

func TestWhatAScriptDoesToALinkIsUsedOrNamed(t *testing.T) {
	const link = twoNodes + "$ns duplex-link $a $b 100Mb 5ms DropTail\nset e [new ErrorModel]\n$e set rate_ 0.1\n"
	tree := checkRead(t, link+"[$ns link $b $a] errormodule $e\n", "a>b 5 0")
	checkUpLink(t, tree, "b", Link{DelayMs: 5, Loss: 0.1, BandwidthBps: 100e6}, true)
	checkRead(t, link+"$e unit byte\n$ns lossmodel $e $a $b\n", "a>b 5 0", `"ErrorModel" of the script`)
	checkRead(t, link+"proc lose {} { $ns lossmodel $e $a $b }\n", "a>b 5 0", `"lossmodel"`)
	checkRead(t, link+"$ns at 2 \"$ns delay $a $b 1ms\"\nsource more.tcl\n", "a>b 5 0", `"delay", "source more.tcl"`)
}

func TestAScriptIsNeverRun(t *testing.T) {
	const link = "$ns duplex-link $a $b 1Mb $d DropTail\n"
	checkRefused(t, twoNodes+"foreach d {1ms 2ms} {\n"+link+"}\n", "f:5: the script builds links in a loop")
	checkRefused(t, twoNodes+"while 1 { if 1 { set l ["+link+"] } }\n", "builds links in a loop")
	checkRefused(t, twoNodes+"proc join {a b d} { "+link+" }\n", "builds links in a procedure")
	checkRefused(t, twoNodes+"if {$argc} { "+link+" }\n", "builds links in a condition")
	checkRefused(t, twoNodes+"eval "+link, `builds links in an argument of "eval"`)
	checkRefused(t, twoNodes+"$ns make-lan \"$a $b\" 1Mb 1ms LL\n", "builds a LAN")
	checkRefused(t, twoNodes, "no duplex-link or simplex-link line")
	for _, change := range []string{
		"set d [expr 2 * 5]ms", "set d [lindex $argv 0]", "if {$argc} { set d 2ms }", "append d s",
		"proc slow {} { global d; set d 2ms }",
	} {
		checkRefused(t, twoNodes+"set d 1ms\n"+change+"\n"+link, `f:6: "$d" is known only by running the script`)
	}
	checkRefused(t, twoNodes+"set d x\n"+strings.Repeat("set d $d$d\n", 100)+link, "known only by running")
	checkRefused(t, twoNodes+strings.Repeat("if 1 {", 101)+"a b"+strings.Repeat("}", 101), "limit of 100 levels")
}
