// A ghost voxel holds scale * (its image in the grid) + offset.
typedef struct { int voxel; real scale; real offset; } ghost_source;

#define WALLS(axis) int periodic_##axis, real low_scale_##axis, real low_offset_##axis, real high_scale_##axis, real high_offset_##axis
#define SOURCE(axis, index) source_of(index, n##axis, periodic_##axis, low_scale_##axis, low_offset_##axis, high_scale_##axis, high_offset_##axis)

static inline ghost_source source_of(int index, int n, WALLS(a))
{
    ghost_source source = { index, 1, 0 };
    if (index < 0 || index >= n)
    {
        source.voxel = periodic_a ? (index + 2 * n) % n : clamp(index < 0 ? -1 - index : 2 * n - 1 - index, 0, n - 1);
        source.scale = index < 0 ? low_scale_a : high_scale_a;
        source.offset = index < 0 ? low_offset_a : high_offset_a;
    }

    return source;
}

// A unit is a row, ghost rows included. It reads only voxels of the grid and its own row, so units are independent.
kernel void fill_ghosts(global real* values, LAYOUT, int depth, int depth_y, int depth_z, WALLS(x), WALLS(y), WALLS(z))
{
    const int rows_a_plane = ny + 2 * depth_y;
    FOR_UNITS(unit, rows_a_plane * (nz + 2 * depth_z))
    {
        const int j = unit % rows_a_plane - depth_y, k = unit / rows_a_plane - depth_z;
        global real* row = values + (origin + j * sy + k * sz);
        if (j < 0 || j >= ny || k < 0 || k >= nz)
        {
            const ghost_source y = SOURCE(y, j), z = SOURCE(z, k);
            global const real* from = values + (origin + y.voxel * sy + z.voxel * sz);
            const real scale = z.scale * y.scale, offset = z.scale * y.offset + z.offset;
            int i = 0;
            for (; i + LANES <= nx; i += LANES)
            {
                STORE(scale * LOAD(from + i) + offset, row + i);
            }

            for (; i < nx; i++)
            {
                row[i] = scale * from[i] + offset;
            }
        }

        for (int layer = 0; layer < depth; layer++)
        {
            const ghost_source low = SOURCE(x, -1 - layer), high = SOURCE(x, nx + layer);
            row[-1 - layer] = low.scale * row[low.voxel] + low.offset;
            row[nx + layer] = high.scale * row[high.voxel] + high.offset;
        }
    }
}
