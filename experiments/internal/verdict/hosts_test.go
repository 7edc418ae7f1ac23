package verdict

import (
	"testing"

	"pgmsim/pgm"
)

func TestASlowReaderNeedsAQuarterMoreThanIsOffered(t *testing.T) {
	r := lossyRun()
	r.Hosts = []pgm.Host{{Node: nodeA, ReadsPerSecond: 100}, {Node: nodeB, ReadBps: 800e3}}
	expect(t, r, lost, outOfRetries)
	expect(t, r, queueGrowing, "")

	r.Hosts[1].ReadBps = 799e3
	expect(t, r, lost, "slow_reader: hosts.read_rate=1Mbps", `"b" reads 799kbps, and 800kbps is offered`)
	r.Hosts[1].ReadBps = 1
	expect(t, r, queueGrowing, "slow_reader: hosts.read_rate=1Mbps")
	r.Hosts[0].ReadsPerSecond = 99
	expect(t, r, lost, "slow_reader: hosts.read_rate=130/s", `"a" reads 99 messages a second, and 100 are offered`)
}

func TestABufferIsTooSmallIfItsHostHasHalfOfTheLoss(t *testing.T) {
	r := lossyRun()
	r.Hosts = []pgm.Host{{Node: nodeA}, {Node: nodeB, Buffer: pgm.Capacity{Packets: 8}}}
	r.Receivers[0].AppLost, r.Receivers[1].AppLost = 5, 5
	expect(t, r, lost, outOfRetries)
	r.BufferDrops = 1
	expect(t, r, lost, "small_buffer: hosts.buffer=320", `buffer of "b" was full for 1 packets`)
	r.Receivers[0].AppLost, r.Receivers[1].AppLost = 6, 4
	expect(t, r, lost, outOfRetries)
}

func TestPassiveHostsAreNamedIfTogetherTheyHaveHalfOfTheLoss(t *testing.T) {
	const passive = "passive_receiver: hosts.passive=false"
	r := lossyRun()
	r.Hosts = []pgm.Host{{Node: nodeA, Passive: true}, {Node: nodeB}}
	r.Receivers[0].AppLost, r.Receivers[1].AppLost = 4, 1
	expect(t, r, lost, outOfRetries)
	r.Hosts[1].Passive = true
	expect(t, r, lost, passive)

	r.App.Lost, r.Receivers[0].AppLost, r.Receivers[1].AppLost = 1, 1, 0
	expect(t, r, lost, passive, `such as "a"`)
	r.App.Lost, r.Receivers[0].AppLost = 0, 0
	expect(t, r, lost, outOfRetries)
}
