// Each row's sum of products, or its largest magnitude; the host combines the rows in order. Kernels leave the padding of a row at zero.
kernel void reduce_rows(global const real* a, LAYOUT, global const real* b, global real* sums, int largest, real scale_a, real scale_b)
{
    FOR_UNITS(row, ny * nz)
    {
        const int start = ROW_OFFSET(row);
        union { vec whole; real lanes[LANES]; } sum = { (vec)(0) };
        for (int i = 0; i < nx; i += LANES)
        {
            const vec value = LOAD(a + start + i), size = fabs(value);
            sum.whole = largest ? (size > sum.whole ? size : sum.whole) : sum.whole + value * scale_a * (LOAD(b + start + i) * scale_b);
        }

        real total = 0;
        for (int lane = 0; lane < LANES; lane++)
        {
            total = largest ? (sum.lanes[lane] > total ? sum.lanes[lane] : total) : total + sum.lanes[lane];
        }

        sums[row] = total;
    }
}

// Resampling.cs describes the tables. LAYOUT is the target's.
kernel void resample(
    global real* to, LAYOUT, global const real* from, int from_sy, int from_sz, int from_origin, int add,
    global const int* voxels, global const real* weights, int taps_x, int taps_y, int taps_z, global real* scratch)
{
#if GPU_SHAPE
    FOR_UNITS(voxel, nx * ny * nz)
    {
        const int row = voxel / nx, first = voxel % nx, last = first;
#else
    global real* blend = scratch + get_global_id(0) * from_sy;
    FOR_UNITS(row, ny * nz)
    {
        const int first = 0, last = nx - 1;
#endif
        const int first_y = nx * taps_x + row % ny * taps_y, first_z = nx * taps_x + ny * taps_y + row / ny * taps_z;
        real sum = 0;
        for (int z = first_z; z < first_z + taps_z; z++)
        {
            for (int y = first_y; y < first_y + taps_y; y++)
            {
                global const real* values = from + (from_origin + voxels[y] * from_sy + voxels[z] * from_sz);
                const real weight = weights[y] * weights[z];
#if GPU_SHAPE
                for (int x = first * taps_x; x < (first + 1) * taps_x; x++)
                {
                    sum += weight * weights[x] * values[voxels[x]];
                }
#else
                for (int i = 0; i < from_sy; i += LANES)
                {
                    STORE(weight * LOAD(values + i) + (y == first_y && z == first_z ? (vec)(0) : LOAD(blend + i)), blend + i);
                }
#endif
            }
        }

        global real* target = to + ROW_OFFSET(row);
        for (int i = first; i <= last; i++)
        {
#if !GPU_SHAPE
            sum = 0;
            for (int x = i * taps_x; x < (i + 1) * taps_x; x++)
            {
                sum += weights[x] * blend[voxels[x]];
            }
#endif
            target[i] = add ? target[i] + sum : sum;
        }
    }
}
