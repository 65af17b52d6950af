// Lanes beyond the end of a row are written as zero. x - x is zero unless x is infinite or NaN.
#define OUTPUT(array, value) \
    { \
        const vec kept = flush(in_row ? (value) : (vec)(0)); \
        STORE(kept, array + at); \
        faults += kept - kept; \
    }

kernel void formula(global int* fault_flag, LAYOUT /*PARAMETERS*/)
{
    vec faults = (vec)(0);
#if GPU_SHAPE
    FOR_UNITS(voxel, nx * ny * nz)
    {
        const int row = voxel / nx, first = voxel % nx, last = first;
#else
    FOR_UNITS(row, ny * nz)
    {
        const int first = 0, last = nx - 1;
#endif
        const long start = ROW_OFFSET(row);
        for (int i = first; i <= last; i += LANES)
        {
            const long at = start + i;
            const test in_row = LANE_NUMBERS < (vec)((real)(nx - i));
            /*BODY*/
        }
    }

    if (ANY(faults != (vec)(0)))
    {
        atomic_or(fault_flag, 1);
    }
}
