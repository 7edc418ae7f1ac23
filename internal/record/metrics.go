package record

import (
	"math"

	"pgmsim/internal/record/pb"
)

// Columns returns the names of the metrics, in order.
func Columns() []string {
	fields := new(pb.Metrics).ProtoReflect().Descriptor().Fields()
	names := make([]string, fields.Len())
	for i := range names {
		names[i] = string(fields.Get(i).Name())
	}
	return names
}

// Values returns a run's metrics in the order of Columns, with NaN for an absent one.
func Values(metrics *pb.Metrics) []float64 {
	m := metrics.ProtoReflect()
	fields := m.Descriptor().Fields()
	values := make([]float64, fields.Len())
	for i := range values {
		values[i] = math.NaN()
		if m.Has(fields.Get(i)) {
			values[i] = m.Get(fields.Get(i)).Float()
		}
	}
	return values
}

// Number returns x as a metric, which is absent unless it is finite.
func Number[T int | int64 | float64](x T) *float64 {
	if math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) {
		return nil
	}
	return new(float64(x))
}
