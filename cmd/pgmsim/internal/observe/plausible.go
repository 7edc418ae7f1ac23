package observe

import (
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/prose"
)

// This file refuses a capture that cannot be what the publisher sent and got.

// checkRepeats refuses a capture in which the NAKs and repairs would count twice too.
func (c *publisherScan) checkRepeats() error {
	const mostShare = 0.02
	if float64(c.repeated) <= mostShare*float64(len(c.Packets))+1 {
		return nil
	}
	return badinput.Errorf("%s: it has %s of ODATA more than once, as from two interfaces, hosts or runs; "+
		"give one capture from one interface, or take the copies out with editcap -d",
		c.name, prose.Counted(c.repeated, "packet"))
}

// checkIsPublishers knows a subscriber's capture by its gaps. All of those get asked for, while those of the
// capture's own making are asked for only as often as any packet.
func (c *publisherScan) checkIsPublishers() error {
	const (
		fewestGaps = 5
		leastShare = 0.3 // of the gaps, beyond those that chance explains
	)
	asked := 0
	for _, p := range c.Packets {
		if p.IsMissed && p.request != 0 {
			asked++
		}
	}
	missed := float64(c.Counts.Missed)
	byChance := missed * float64(len(c.requests)-asked) / (float64(len(c.Packets)) - missed)
	excess := float64(asked) - byChance
	if len(c.Receivers) > 1 || excess < fewestGaps || excess < leastShare*(missed-byChance) {
		return nil
	}
	return badinput.Errorf("%s: this is a subscriber's capture, since it lacks %s that were then asked for; "+
		"put the capture from %s first", c.name, prose.Counted(asked, "packet"), c.Publisher)
}
