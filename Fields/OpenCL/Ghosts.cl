// A ghost voxel holds scale * (its image in the grid) + offset. A wall's inset is 1 where its mirror stands on the outermost centres.
typedef struct { int voxel; real scale; real offset; } ghost_source;

#define WALLS(axis) int periodic_##axis, int low_inset_##axis, int high_inset_##axis, real low_scale_##axis, real low_offset_##axis, real high_scale_##axis, real high_offset_##axis
#define SOURCE(axis, index) source_of(index, n##axis, periodic_##axis, low_inset_##axis, high_inset_##axis, low_scale_##axis, low_offset_##axis, high_scale_##axis, high_offset_##axis)

static inline ghost_source source_of(int index, int n, WALLS(a))
{
    ghost_source source = { index, 1, 0 };
    if (index < 0 || index >= n)
    {
        source.voxel = periodic_a ? (index + 2 * n) % n : clamp(index < 0 ? low_inset_a - 1 - index : 2 * n - 1 - high_inset_a - index, 0, n - 1);
        source.scale = index < 0 ? low_scale_a : high_scale_a;
        source.offset = index < 0 ? low_offset_a : high_offset_a;
    }

    return source;
}

// Units read only voxels of the grid, so they are independent.
kernel void fill_ghosts(global real* values, LAYOUT, int depth, int depth_z, WALLS(y), WALLS(z))
{
#if GPU_SHAPE
    FOR_UNITS(unit, nx * (nz + 2 * depth_z))
    {
        const int k = unit / nx - depth_z, first = unit % nx, last = first;
#else
    FOR_UNITS(unit, nz + 2 * depth_z)
    {
        const int k = unit - depth_z, first = 0, last = nx - 1;
#endif
        const ghost_source z = SOURCE(z, k);
        for (int j = -depth; j < ny + depth; j = j == -1 && z.voxel == k ? ny : j + 1)
        {
            const ghost_source y = SOURCE(y, j);
            global const real* from = values + (origin + y.voxel * sy + z.voxel * sz);
            global real* to = values + (origin + j * sy + k * sz);
            for (int i = first; i <= last; i += LANES)
            {
                STORE(z.scale * y.scale * LOAD(from + i) + (z.scale * y.offset + z.offset), to + i);
            }
        }
    }
}
