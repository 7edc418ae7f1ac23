package verdict

import (
	"testing"

	"pgmsim/pgm"
	"pgmsim/sim"
)

func outage(node int, from, until sim.Time) []pgm.LinkSetting {
	return []pgm.LinkSetting{{Node: node, Outages: []pgm.Outage{{From: from, Until: until}}}}
}

func TestADeadLinkLosesEveryPacket(t *testing.T) {
	r := lossyRun()
	r.Tree = treeWith("loss=0.2", "loss=1")
	expect(t, r, lost, "dead_link: topology.loss=", `from "s" to "r"`)
	r.Tree = treeWith("0.01", "1")
	expect(t, r, lost, "dead_link: topology.loss=", `from "r" to "b"`)
	r.Tree = treeWith("0.01", "0.999")
	expect(t, r, lost, "few_data_retries: protocol.data_retries=1000")
}

// Sending ends at 10 s, and the run at 11 s. The cure is the rest of the outage, the old drain time and a second.
func TestALastingOutageStartsInTheStreamAndOutlastsTheRun(t *testing.T) {
	r := lossyRun()
	r.LinkSettings = outage(nodeA, 10*sim.Second-1, 11*sim.Second)
	expect(t, r, lost, "lasting_outage: traffic.drain=3s", `from "r" to "a"`)
	r.LinkSettings = outage(nodeA, 10*sim.Second, 11*sim.Second)
	expect(t, r, lost, outOfRetries)
	r.LinkSettings = outage(nodeA, 0, 11*sim.Second-1)
	expect(t, r, lost, outOfRetries)
}

// Each packet is sent twice on average, so with a quarter to spare 0.5 Mbit/s carries a fifth of the traffic.
func TestASlowLinkGetsTheTrafficThatItCanCarry(t *testing.T) {
	r := lossyRun()
	r.Tree = treeWith("mbps=50", "mbps=1")
	expect(t, r, lost, outOfRetries)
	r.Tree = treeWith("mbps=50", "mbps=0.5")
	expect(t, r, lost, "slow_link: traffic.rate=160kbps", `"r" to "b" carries 500kbps, and the data needs 1Mbps`)
	r.QueueGrowth = ms
	expect(t, r, queueGrowing, "slow_link: traffic.rate=160kbps")

	r.Tree = treeWith("mbps=100", "mbps=0.5", "mbps=50", "mbps=0.5")
	expect(t, r, lost, "slow_link: traffic.rate=160kbps", `"s" to "r"`)
	r.Tree = treeWith("mbps=50", "mbps=0.5", "0.375", "0.9") // no more than four sendings count
	expect(t, r, lost, "slow_link: traffic.rate=80kbps")
	r.Traffic.RateBps = 2
	expect(t, r, lost, "slow_link: traffic.rate=1bps")
	r.Traffic.MessagesPerSecond = 1234
	expect(t, r, lost, "slow_link: traffic.message_rate=130/s")
	r.Traffic.MessagesPerSecond = 0.95
	expect(t, r, lost, "slow_link: traffic.message_rate=0.095/s")
}

func TestARecordingHasNoRateToLower(t *testing.T) {
	r := soundRun()
	r.Traffic.Recording = new(pgm.Recording)
	if key, value := r.traffic(0.5); key != "traffic.file" || value != "" {
		t.Errorf("got %s=%s", key, value)
	}
}

func TestAFullQueueIsNamedByTheKeyThatLimitsIt(t *testing.T) {
	r := lossyRun()
	r.QueueDrops = 7
	expect(t, r, lost, "full_queue: links.queue=unlimited", "7 packets")
	r.Links = pgm.Links{QueuePackets: 5}
	expect(t, r, lost, "full_queue: topology.queue=unlimited")
	r.Links = pgm.Links{QueueBytes: 5000}
	expect(t, r, lost, "full_queue: topology.queue=unlimited")
}

// NAKs for one loss are spread over the back-off and half of the round trip: 20 + 25 ms.
func TestRepairsRepeatIfTheyAreManyAndTheHoldIsUnderHalfTheSpreadOfNAKs(t *testing.T) {
	const halfSpread = 45 * ms / 2
	r := lossyRun()
	r.QueueDrops, r.QueueGrowth = 7, ms
	r.Settings.RepairHold, r.Repairs = halfSpread-1, 501
	expect(t, r, lost, "repairs_overflow: protocol.repair_hold=45ms", "overflowed", "a repair of its own")
	expect(t, r, queueGrowing, "repairs_fill_link: protocol.repair_hold=45ms", "a link carries: each NAK")

	const lessTraffic = "repairs_fill_link: traffic.rate=256kbps" // 800 / (1.25 x 1.25 x 2 sendings)
	r.Repairs = 500
	expect(t, r, lost, "full_queue: links.queue=unlimited")
	expect(t, r, queueGrowing, lessTraffic)
	r.Settings.RepairHold, r.Repairs = halfSpread, 501
	expect(t, r, queueGrowing, lessTraffic)
}

func TestNAKsAreUnheardIfHalfAreLostAndHalfOfTheLossesUnconfirmed(t *testing.T) {
	const unheard = "naks_unconfirmed: topology.upstream_loss=0"
	r := lossyRun()
	r.Unconfirmed, r.NAKs = 5, 40
	expect(t, r, lost, unheard, "none of the 40 got")
	r.NAKsHeard = 20
	expect(t, r, lost, unheard, "only 20 of 40 NAKs")
	r.NAKsHeard = 21
	expect(t, r, lost, outOfRetries)
	r.NAKsHeard, r.Unconfirmed = 20, 4
	expect(t, r, lost, outOfRetries)

	r.Unconfirmed, r.Failures = 5, []pgm.Failure{{Node: nodeR}}
	expect(t, r, lost, outOfRetries)
	r.Links.UpLoss = 0.5
	expect(t, r, lost, unheard)
}

func TestTheRoundTripGoesDownAndUpToTheFarthestReceiver(t *testing.T) {
	r := soundRun()
	r.Lost.NCFRetries, r.Settings.NCFWait = 1, pgm.Wait{Fixed: ms}
	expect(t, r, lost, "short_ncf_wait: protocol.ncf_wait=100ms", "up to 50ms") // 10 + 5 + 5 + 30
	r.Tree = treeWith("delay_ms=2", "delay_ms=8")
	expect(t, r, lost, "short_ncf_wait: protocol.ncf_wait=120ms", "up to 56ms") // 10 + 8 + 8 + 30
}
