// Formats that users bring and that are not read. Left to the readers that guess, they would be misread or misnamed.

interface Foreign {
  what: string;
  remedy: string;
  /** Matches the start of the file, taken as a character for each byte. */
  start?: RegExp;
  /** Matches the file's name, where the format has no signature. */
  name?: RegExp;
}

const UNPACK = 'unpack it, and give the file inside';
const FROM_BLENDER = 'import it into Blender, and export GLB';
const FROM_MESHLAB = 'open it in MeshLab, and export PLY';
const FROM_ROS = 'save its point clouds as PCD, as with bag_to_pcd of pcl_ros';
const FROM_PYTHON = 'load it in Python, and write the points with numpy.save';
const TO_E57 = 'export E57 or LAS from the software that made it';

/** A JSON object that has this key. */
const json = (key: string): RegExp => new RegExp(`^\\s*\\{[^]*"${key}"\\s*:`);
/** An XML document that has this element near its start. */
const xml = (element: string): RegExp => new RegExp(`^\\s*(?=<)[^]{0,1000}<${element}[\\s>]`);

const FOREIGN: Foreign[] = [
  { what: 'an EPT index', remedy: 'convert it with pdal translate ept.json out.laz', start: json('hierarchyType') },
  {
    what: 'part of a Potree octree',
    remedy: 'use the LAS or LAZ that it was made from, or export LAS from Potree',
    start: json('(firstChunkSize|octreeDir)'),
    name: /^(octree|hierarchy)\.bin$|\.hrc$/,
  },
  {
    what: 'part of a 3D Tiles set',
    remedy: 'convert its tiles to GLB with 3d-tiles-tools',
    start: new RegExp(`^(pnts|b3dm|i3dm|cmpt)\x01\0\0\0|${json('geometricError').source}`),
  },
  {
    what: 'GeoJSON',
    remedy: 'convert it with ogr2ogr -f CSV -lco GEOMETRY=AS_XYZ',
    start: /^\s*\{.*"type"\s*:\s*"Feature(Collection)?"/s,
  },
  { what: 'JSON other than glTF', remedy: 'write its points as CSV', start: /^\s*(\[\s*)?\{\s*"[ !#-~]+"\s*:/ },
  { what: 'a ROS bag', remedy: FROM_ROS, start: /^#ROS(BAG|RECORD) V/ },
  { what: 'an MCAP recording', remedy: FROM_ROS, start: /^\x89MCAP/ },
  {
    what: 'an SQLite database, such as a ROS 2 bag',
    remedy: 'export its points as PCD or CSV',
    start: /^SQLite format 3\0/,
  },
  {
    what: 'a packet capture (pcap)',
    remedy: "export its frames as PCD, LAS or CSV with the lidar's own software",
    start: /^(\xd4\xc3\xb2\xa1|\x4d\x3c\xb2\xa1).\0.\0|^\n\r\r\n.{4}\x4d\x3c\x2b/s,
  },
  {
    what: "a COLMAP model's cameras",
    remedy: 'give points3D.bin or points3D.txt, which holds its points',
    start: /^# (Camera|Image) list with /,
    name: /^(cameras|images|rigs|frames)\.bin$/,
  },
  { what: 'FBX', remedy: FROM_BLENDER, start: /^(Kaydara FBX Binary|; FBX \d)/ },
  { what: 'USD', remedy: FROM_BLENDER, start: /^(#usda \d|PXR-USDC)/, name: /\.usdz$/ },
  { what: 'a Blender project', remedy: 'export GLB from Blender', start: /^BLENDER[-_\d]/, name: /\.blend$/ },
  { what: 'COLLADA', remedy: FROM_MESHLAB, start: xml('COLLADA') },
  { what: 'VRML or X3D', remedy: FROM_MESHLAB, start: new RegExp(`^#VRML V|${xml('X3D').source}`) },
  { what: 'an OFF mesh', remedy: FROM_MESHLAB, start: /^(ST)?C?N?OFF\s*(#.*[\r\n]\s*)*\d+ +\d+ +\d+ *[\r\n]/ },
  { what: 'a 3DS or 3MF model', remedy: FROM_MESHLAB, name: /\.(3ds|3mf)$/ },
  { what: 'a bare Draco file', remedy: 'convert it with draco_decoder -i in.drc -o out.ply', start: /^DRACO[^ -~]/ },
  { what: 'STEP or IFC', remedy: 'open it in FreeCAD, and export STL', start: /^ISO-10303-21;/ },
  {
    what: 'an AutoCAD drawing',
    remedy: 'export STL or OBJ from it',
    start: /^(AC10\d\d\0|AutoCAD Binary DXF|\s*(999\r?\n.*\r?\n *)?0\s+SECTION\s)/,
    name: /\.dxf$/,
  },
  {
    what: 'a VTK file',
    remedy: 'convert it to XYZ or PLY, as with Save Data in ParaView',
    start: new RegExp(`^# vtk DataFile|${xml('VTKFile').source}`, 'i'),
  },
  {
    what: 'an Esri grid of heights',
    remedy: 'convert it to XYZ with gdal_translate -of XYZ',
    start: /^\s*ncols\s+\d+\s+nrows\s/i,
  },
  {
    what: 'a TIFF picture',
    remedy: 'if it holds heights, convert it with gdal_translate -of XYZ',
    start: /^(II[*+]\0|MM\0[*+]\0)/,
  },
  { what: 'a shapefile', remedy: 'convert it with ogr2ogr -f CSV -lco GEOMETRY=AS_XYZ', name: /\.shp$/ },
  { what: "CloudCompare's own BIN", remedy: 'save it as LAS or PLY in CloudCompare', start: /^CCB2.\0\0\0/s },
  { what: 'a ReCap project or scan', remedy: TO_E57, name: /\.rc[ps]$/ },
  { what: "a scanner's own format", remedy: TO_E57, name: /\.(fls|zfs|rxp|rdbx|lgsx?|lvx2?)$/ },
  { what: 'packed Gaussian splats', remedy: 'use the PLY that they were made from', name: /\.(k?splat|spz|sog)$/ },
  { what: 'an archive of NumPy arrays', remedy: 'unzip it, and give the .npy of the points', name: /\.npz$/ },
  { what: 'a pickle or PyTorch file', remedy: FROM_PYTHON, name: /\.(pkl|pickle|pth?)$/ },
  { what: 'a MATLAB file', remedy: 'write the points with pcwrite or writematrix', start: /^MATLAB \d\.\d MAT-file/ },
  { what: 'HDF5', remedy: FROM_PYTHON, start: /^\x89HDF\r\n/ },
  { what: 'Parquet or Arrow', remedy: FROM_PYTHON, start: /^(PAR1[^ -~\t\r\n]|ARROW1\0)/ },
  { what: 'a spreadsheet', remedy: 'save it as CSV', name: /\.(xlsx?|ods)$/ },
  { what: 'a zip archive', remedy: UNPACK, start: new RegExp(`^PK${String.fromCharCode(3, 4)}`) },
  { what: 'a tar archive', remedy: UNPACK, start: /^.{257}ustar(\0| {2}\0)/s },
  { what: 'a 7z or RAR archive', remedy: UNPACK, start: /^(7z\xbc\xaf'|Rar![^ -~]{2}[^ -~])/ },
  {
    what: 'bzip2, xz, Zstandard or LZ4 data',
    remedy: 'decompress it, or compress it with gzip instead',
    start: /^(BZh\d1AY&SY|\xfd7zXZ\0|\(\xb5\/\xfd)/,
    name: /\.lz4$/,
  },
  {
    what: 'gzip within gzip',
    remedy: 'gunzip it first',
    start: new RegExp(`^${String.fromCharCode(31, 139, 8)}[^ -\xff]`),
  },
  {
    what: 'a Git LFS pointer',
    remedy: 'fetch the file that it stands for with git lfs pull',
    start: /^version https:\/\/git-lfs/,
  },
  { what: 'a web page', remedy: 'download the file itself', start: /^\s*<!doctype html/i },
];

const SAMPLE_BYTES = 8192;

/** Why a file with this start, or this name, is not read and what to do, if its format is known. */
export function foreignProblem(start: Uint8Array, name = ''): string | undefined {
  const text = String.fromCharCode(...start.subarray(0, SAMPLE_BYTES));
  const base = name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1).toLowerCase();
  const found = FOREIGN.find((each) => each.start?.test(text) || each.name?.test(base));
  return found && `this is ${found.what}, which is not read; ${found.remedy}`;
}
