package graph

import "math"

// KmPerMs is the speed of light in fibre.
const KmPerMs = 200

const earthRadiusKm = 6371

// A Point is a direction from the centre of the Earth. Sums of points stay
// meaningful across the date line, which sums of longitudes do not.
type Point [3]float64

// Point returns where a placed node is.
func (n *Node) Point() Point {
	sinLat, cosLat := math.Sincos(n.Latitude * math.Pi / 180)
	sinLon, cosLon := math.Sincos(n.Longitude * math.Pi / 180)
	return Point{cosLat * cosLon, cosLat * sinLon, sinLat}
}

// Plus returns the sum of p and q.
func (p Point) Plus(q Point) Point { return Point{p[0] + q[0], p[1] + q[1], p[2] + q[2]} }

// Unit returns p at length 1, unless it is zero.
func (p Point) Unit() Point {
	length := math.Sqrt(p.dot(p))
	if length > 0 {
		return Point{p[0] / length, p[1] / length, p[2] / length}
	}
	return p
}

func (p Point) dot(q Point) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }

// DelayMs returns the time along the great circle to q, to the nanosecond.
func (p Point) DelayMs(q Point) float64 {
	cross := Point{p[1]*q[2] - p[2]*q[1], p[2]*q[0] - p[0]*q[2], p[0]*q[1] - p[1]*q[0]}
	angle := math.Atan2(math.Sqrt(cross.dot(cross)), p.dot(q))
	const nsPerMs = 1e6
	return math.Round(angle*earthRadiusKm/KmPerMs*nsPerMs) / nsPerMs
}
