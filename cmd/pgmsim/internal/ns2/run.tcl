set output [expr {$argc > 0 ? [lindex $argv 0] : "ns2-deliveries.csv"}]
set tracing [expr {$output ne "no-trace"}]
set gap [expr {8.0 * $packetBytes / $bitsPerSecond}]

if {!$tracing} {
    remove-all-packet-headers
    add-packet-header IP Flags PGM PGM_SPM PGM_NAK mcastCtrl TCP
}
set sim [new Simulator -multicast on]
$sim node-config -PGM ON
$defaultRNG seed $seed

if {$tracing} {
    # A trace shows no PGM sequence number, but it can show TCP's ack number. So the
    # TCP header is laid where that field, at byte 60, falls on PGM's, at byte 12.
    PacketHeader/TCP offset [expr {[PacketHeader/PGM offset] - 48}]
    Trace set show_tcphdr_ 1
    set traceChannel [file tempfile tracePath]
}

# Losses happen where a link ends. Where it starts, which is what lossmodel does,
# ns-2's PGM goes on to copy a repair that was freed, and hangs or aborts.
proc attachAtFarEnd {errorModel from to} {
    set wire [[$::sim link $::node($from) $::node($to)] link]
    $errorModel target [$wire target]
    $errorModel drop-target [$::sim set nullAgent_]
    $wire target $errorModel
}

proc addRandomLoss {rate from to} {
    if {$rate == 0} return
    set errorModel [new ErrorModel]
    $errorModel ranvar [new RandomVariable/Uniform]
    $errorModel unit pkt
    $errorModel set rate_ 0
    $::sim at $::start [list $errorModel set rate_ $rate]
    attachAtFarEnd $errorModel $from $to
}

set node(0) [$sim node]
[$node(0) get-pgm] set pgm_enabled_ 0
set receivers {}
set v 0
foreach {parent role bandwidth delay lossDown lossUp id} $rows {
    set node([incr v]) [$sim node]
    [$node($v) get-pgm] set pgm_enabled_ [string equal $role pgm]
    $sim duplex-link $node($parent) $node($v) $bandwidth $delay DropTail
    $sim queue-limit $node($parent) $node($v) 1000000000
    $sim queue-limit $node($v) $node($parent) 1000000000
    if {$role eq "receiver"} {
        dict set receivers $v $id
        if {$tracing} { $sim trace-queue $node($parent) $node($v) $traceChannel }
    }
    addRandomLoss $lossDown $parent $v
    addRandomLoss $lossUp $v $parent
}
foreach {from to kind nth} $drops {
    set errorModel [new PGMErrorModel]
    $errorModel drop-packet $kind 2000000000 $nth
    attachAtFarEnd $errorModel $from $to
}

$sim mrtproto DM {}
set group [Node allocaddr]
set sender [new Agent/PGM/Sender]
$sender set dst_addr_ $group
$sender set dst_port_ 0
$sim attach-agent $node(0) $sender
foreach v [dict keys $receivers] {
    set agent [new Agent/PGM/Receiver]
    $sim attach-agent $node($v) $agent
    $sim at 0.01 [list $node($v) join-group $agent $group]
}

set source [new Application/Traffic/CBR]
foreach {name value} [list packetSize_ $packetBytes rate_ $bitsPerSecond maxpkts_ $packets random_ 0] {
    $source set $name $value
}
$source attach-agent $sender

# In the trace, flow 1 is ODATA and flow 3 is RDATA.
proc writeDeliveries {} {
    set csv [open $::output wb]
    puts $csv "seq,receiver,delay_ms"
    seek $::traceChannel 0
    while {[gets $::traceChannel line] >= 0} {
        lassign $line event time - to - - - flow - - - - seq
        if {$event ne "r" || $flow ni {1 3} || [incr copies($seq,$to)] > 1} continue
        puts $csv [format "%d,%s,%.3f" $seq [dict get $::receivers $to] [expr {1000 * ($time - $::start - $seq * $::gap)}]]
    }
    close $csv
    close $::traceChannel
    file delete $::tracePath
}

proc stop {} {
    $::sender print-stats
    if {$::tracing} writeDeliveries
    exit 0
}

$sim at $firstSPM [list $sender start-SPM]
# The first packet leaves just after the losses are switched on.
$sim at [expr {$start + 1e-9}] [list $source start]
$sim at [expr {$start + $packets * $gap + $drain}] stop
$sim run
