package record

import "pgmsim/internal/record/pb"

// BySeq, as a plot's x, asks for the makespan of each packet.
const BySeq = "seq"

// The parts of the paper that a plan can say it is.
const (
	Table2  = "table2"
	Table3  = "table3"
	Table4  = "table4"
	Figure6 = "fig6"
	Figure7 = "fig7"
	Figure8 = "fig8"
	Figure9 = "fig9"
)

// VerdictsFile is in every output folder.
const VerdictsFile = "verdicts.json"

// outputFiles are what a new config replaces: those derived from the records, and the config itself.
func outputFiles() []string {
	return []string{
		"runs.csv", "summary.csv", "servers.csv", "packets.csv", "receivers.csv", "deliveries.csv", "sites.csv",
		"differences.csv", "differences.svg", "differences.png", "differences.pdf",
		"finished.svg", "finished.png", "finished.pdf",
		VerdictsFile, "report.html", "plot.svg", "plot.png", "plot.pdf",
		ConfigFile,
	}
}

// Needs returns what the records of a plan must hold for its outputs.
func Needs(plan *pb.Plan) *pb.Outputs {
	o := plan.GetOutputs()
	return &pb.Outputs{
		Packets:    o.GetPackets() || o.GetReport() || plan.GetPlot().GetX() == BySeq,
		Receivers:  o.GetReceivers() || o.GetReport() || o.GetSites() || o.GetFinishes(),
		Deliveries: o.GetDeliveries(),
		Report:     o.GetReport(),
	}
}

// Covers reports whether have includes all of want.
func Covers(have, want *pb.Outputs) bool {
	return (have.GetPackets() || !want.GetPackets()) &&
		(have.GetReceivers() || !want.GetReceivers()) &&
		(have.GetDeliveries() || !want.GetDeliveries()) &&
		(have.GetReport() || !want.GetReport())
}

// Union returns the outputs that either has.
func Union(a, b *pb.Outputs) *pb.Outputs {
	return &pb.Outputs{
		Packets:    a.GetPackets() || b.GetPackets(),
		Receivers:  a.GetReceivers() || b.GetReceivers(),
		Deliveries: a.GetDeliveries() || b.GetDeliveries(),
		Report:     a.GetReport() || b.GetReport(),
	}
}
