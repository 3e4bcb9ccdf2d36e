package kernel

// Matrix is a view of numbers that lie row by row: entry (i, k) is Data[i*Stride+k].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, cols int) Matrix { return View(make([]float64, rows*cols), rows, cols) }

// View takes the start of data as a matrix.
func View(data []float64, rows, cols int) Matrix { return Matrix{rows, cols, cols, data[:rows*cols]} }

// Row is a view of row i.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// Part is a view of rows × cols entries, the first of which is (i, k).
func (m Matrix) Part(i, k, rows, cols int) Matrix {
	if rows == 0 {
		return Matrix{Cols: cols}
	}
	return Matrix{rows, cols, m.Stride, m.Data[i*m.Stride+k:]}
}

// checked returns the entries, having made sure that they exist: assembly checks no bounds.
func (m Matrix) checked() []float64 { return m.Data[:(m.Rows-1)*m.Stride+m.Cols] }

// Products with a vector take four rows at a time, which share each load of the vector.
const together = 4

// fourRows returns the rows from i on, each cut to n entries.
func (m *Matrix) fourRows(i, n int) (a, b, c, d []float64) {
	rest := m.Data[i*m.Stride:]
	return rest[:n], rest[m.Stride:][:n], rest[2*m.Stride:][:n], rest[3*m.Stride:][:n]
}

// MulVec sets dst to Ax.
func MulVec(dst []float64, a Matrix, x []float64) {
	dst, x = dst[:a.Rows], x[:a.Cols]
	i := inFours(a.Rows)
	if i > 0 {
		mulVecAVX2(dst[:i], a.checked(), a.Stride, x)
	}
	for ; i+together <= a.Rows; i += together {
		dst[i], dst[i+1], dst[i+2], dst[i+3] = a.fourDots(i, x)
	}
	for ; i < a.Rows; i++ {
		dst[i] = Dot(x, a.Data[i*a.Stride:])
	}
}

// fourDots multiplies x by the rows from i on.
func (m *Matrix) fourDots(i int, x []float64) (s0, s1, s2, s3 float64) {
	a, b, c, d := m.fourRows(i, len(x))
	for k, xk := range x {
		s0 += a[k] * xk
		s1 += b[k] * xk
		s2 += c[k] * xk
		s3 += d[k] * xk
	}
	return s0, s1, s2, s3
}

// AddMulTransVec adds Aᵀs to dst.
func AddMulTransVec(dst []float64, a Matrix, s []float64) {
	dst, s = dst[:a.Cols], s[:a.Rows]
	i := inFours(a.Rows)
	if i > 0 {
		addMulTransVecAVX2(dst, a.checked(), a.Stride, s[:i])
	}
	for ; i+together <= a.Rows; i += together {
		a.addFourRows(dst, i, s[i], s[i+1], s[i+2], s[i+3])
	}
	for ; i < a.Rows; i++ {
		AddScaled(dst, s[i], a.Data[i*a.Stride:])
	}
}

// addFourRows adds multiples of the rows from i on to dst.
func (m *Matrix) addFourRows(dst []float64, i int, s0, s1, s2, s3 float64) {
	a, b, c, d := m.fourRows(i, len(dst))
	for k := range dst {
		dst[k] += (s0*a[k] + s1*b[k]) + (s2*c[k] + s3*d[k])
	}
}

// AddNormal adds scale·AᵀWAx to dst, reading A from memory once. Nil weights are ones.
func AddNormal(dst []float64, scale float64, a Matrix, weights, x []float64) {
	dst, x = dst[:a.Cols], x[:a.Cols]
	factor := func(int) float64 { return scale }
	if weights != nil {
		weights = weights[:a.Rows]
		factor = func(i int) float64 { return scale * weights[i] }
	}
	i := inFours(a.Rows)
	if i > 0 {
		addNormalAVX2(dst, a.checked(), a.Stride, i, scale, weights, x)
	}
	for ; i+together <= a.Rows; i += together {
		s0, s1, s2, s3 := a.fourDots(i, x)
		a.addFourRows(dst, i, factor(i)*s0, factor(i+1)*s1, factor(i+2)*s2, factor(i+3)*s3)
	}
	for ; i < a.Rows; i++ {
		AddScaled(dst, factor(i)*Dot(x, a.Row(i)), a.Row(i))
	}
}

// MulPacked sets dst to Ax, given the upper triangle of a symmetric A, row by row. That is half as much to read.
func MulPacked(dst, triangle, x []float64) {
	n := len(x)
	dst, triangle = dst[:n], triangle[:n*(n+1)/2]
	clear(dst)
	if useAVX2 {
		addMulPackedAVX2(dst, triangle, x)
		return
	}
	for i, xi := range x {
		// What lies right of the diagonal also lies below it.
		row, later := triangle[1:n-i], x[i+1:]
		dst[i] += triangle[0]*xi + Dot(row, later)
		AddScaled(dst[i+1:], xi, row)
		triangle = triangle[n-i:]
	}
}

// SolveSmall sets x to −A(g + v), for the inverse A of a small symmetric matrix, row after row.
// Both forms take the same operations in the same order.
func SolveSmall(x, inverse, g, v []float64) {
	n := len(x)
	inverse, g, v = inverse[:n*n], g[:n], v[:n]
	if useAVX2 {
		solveSmallAVX2(x, inverse, g, v)
		return
	}
	// Its rows serve as columns. Taking four at a time keeps their weights in registers and quarters the stores.
	clear(x)
	k := 0
	for ; k+4 <= n; k += 4 {
		s0, s1, s2, s3 := g[k]+v[k], g[k+1]+v[k+1], g[k+2]+v[k+2], g[k+3]+v[k+3]
		c0, c1, c2, c3 := inverse[k*n:][:n], inverse[(k+1)*n:][:n], inverse[(k+2)*n:][:n], inverse[(k+3)*n:][:n]
		for l := range x {
			x[l] -= (s0*c0[l] + s1*c1[l]) + (s2*c2[l] + s3*c3[l])
		}
	}
	for ; k < n; k++ {
		s := g[k] + v[k]
		for l, c := range inverse[k*n:][:n] {
			x[l] -= s * c
		}
	}
}

// A product is taken in tiles of C that fit the registers, over blocks of A and B that fit the caches.
const (
	tileRows, wideTile, narrowTile = 4, 12, 4
	blockDepth, blockRows          = 64, 240
)

// AddProduct adds scale·Aᵀ·diag(weights)·B to C, which must overlap neither. Nil weights are ones.
func AddProduct(c Matrix, scale float64, a Matrix, weights []float64, b Matrix) {
	product{c: c, a: a, b: b, scale: scale, weights: weights}.add()
}

// AddGram adds Aᵀ·diag(weights)·A to the upper triangle of C. It leaves the lower one in disorder.
func AddGram(c, a Matrix, weights []float64) {
	product{c: c, a: a, b: a, scale: 1, weights: weights, upper: true}.add()
}

type product struct {
	c, a, b Matrix
	scale   float64
	weights []float64
	upper   bool // only C's upper triangle is wanted
}

func (p product) add() {
	if p.a.Rows != p.b.Rows || p.c.Rows != p.a.Cols || p.c.Cols != p.b.Cols || p.weights != nil && len(p.weights) != p.a.Rows {
		panic("kernel: the shapes of a product do not match")
	}
	if !useAVX2 || p.c.Rows < tileRows || p.c.Cols < narrowTile || p.a.Rows == 0 {
		p.addByRows()
		return
	}
	p.a.Data, p.b.Data, p.c.Data = p.a.checked(), p.b.checked(), p.c.checked()
	width := wideTile
	if p.c.Cols < wideTile {
		width = narrowTile
	}
	for j := 0; j < p.a.Rows; j += blockDepth {
		for top := 0; top < p.c.Rows; top += blockRows {
			for k := 0; k < p.c.Cols; k += width {
				bottom := min(top+blockRows, p.c.Rows)
				if p.upper {
					bottom = min(bottom, k+width)
				}
				for i := top; i < bottom; i += tileRows {
					if i+tileRows <= p.c.Rows && k+width <= p.c.Cols {
						p.addTile(&p.c.Data[i*p.c.Stride+k], p.c.Stride, i, j, k, width)
					} else {
						p.addEdge(i, j, k, width)
					}
				}
			}
		}
	}
}

// addTile adds to dst the tile at (i, k) of the product of the block of rows from j on.
func (p *product) addTile(dst *float64, stride, i, j, k, width int) {
	a, b := &p.a.Data[j*p.a.Stride+i], &p.b.Data[j*p.b.Stride+k]
	depth := min(blockDepth, p.a.Rows-j)
	var weights *float64
	if p.weights != nil {
		weights = &p.weights[j]
	}
	if width == wideTile {
		addWideTileAVX2(dst, stride, p.scale, a, p.a.Stride, b, p.b.Stride, weights, depth)
	} else {
		addNarrowTileAVX2(dst, stride, p.scale, a, p.a.Stride, b, p.b.Stride, weights, depth)
	}
}

// addEdge moves a tile that would reach out of C back inside, and adds only the part that is new.
func (p *product) addEdge(i, j, k, width int) {
	var tile [tileRows * wideTile]float64
	top, left := min(i, p.c.Rows-tileRows), min(k, p.c.Cols-width)
	p.addTile(&tile[0], width, top, j, left, width)
	for row := i; row < top+tileRows; row++ {
		AddScaled(p.c.Row(row)[k:left+width], 1, tile[(row-top)*width+k-left:])
	}
}

// addByRows adds to each row of C a combination of B's rows, a block of those at a time.
func (p *product) addByRows() {
	var factors [blockDepth]float64
	for top := 0; top < p.a.Rows; top += blockDepth {
		depth := min(blockDepth, p.a.Rows-top)
		for i := range p.c.Rows {
			for j := range depth {
				factors[j] = p.scale * p.a.Data[(top+j)*p.a.Stride+i]
				if p.weights != nil {
					factors[j] *= p.weights[top+j]
				}
			}
			left := 0
			if p.upper {
				left = i
			}
			AddMulTransVec(p.c.Row(i)[left:], p.b.Part(top, left, depth, p.c.Cols-left), factors[:])
		}
	}
}
