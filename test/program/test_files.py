"""The same picture, saved in the ways that people save it."""

import gzip
import os
import resource
import shutil
import signal
import subprocess
import time
import zlib
from pathlib import Path

import nibabel
import numpy as np
import pydicom
import pytest
import tifffile
from PIL import Image
from program import PROGRAM, filtered, noise, read_mha, refuses, run, split_mha, write_mha

PICTURE = noise((48, 64), "u1")
STACK = noise((5, 48, 64), "u1")
COMMANDS = [
    ("smooth", "--sigma", 2),
    ("smooth", "--kernel", "gaussian", "--sigma", 2),
    ("denoise", "--noise-sigma", 60),
]


def save_nifti(path, pixels, slope=None, affine=None):
    image = nibabel.Nifti1Image(pixels.T, np.eye(4) if affine is None else affine)
    if slope:
        image.header.set_slope_inter(slope, 0)
    data = image.to_bytes()
    Path(path).write_bytes(gzip.compress(data) if path.lower().endswith(".gz") else data)


def save_nrrd(path, pixels):
    sizes = " ".join(map(str, pixels.shape[::-1]))
    header = f"NRRD0004\ntype: uint8\ndimension: {pixels.ndim}\nsizes: {sizes}\nencoding: gzip\n\n"
    Path(path).write_bytes(header.encode() + gzip.compress(pixels.tobytes()))


def save_compressed_mha(path, pixels):
    packed = zlib.compress(pixels.tobytes())
    write_mha(path, pixels, CompressedData=True, CompressedDataSize=len(packed))
    Path(path).write_bytes(Path(path).read_bytes()[: -pixels.nbytes] + packed)


def save_palette(path, pixels):
    image = Image.fromarray(255 - pixels).convert("P")
    image.putpalette(np.repeat(np.arange(255, -1, -1), 3).astype("u1").tobytes())
    image.save(path)


def save_dicom(path, pixels, position=0.0, series="1.2.3.4", slope=1, **fields):
    data = pydicom.Dataset()
    data.file_meta = pydicom.dataset.FileMetaDataset()
    data.file_meta.TransferSyntaxUID = pydicom.uid.ExplicitVRLittleEndian
    data.SOPClassUID = data.file_meta.MediaStorageSOPClassUID = pydicom.uid.CTImageStorage
    data.SOPInstanceUID = data.file_meta.MediaStorageSOPInstanceUID = pydicom.uid.generate_uid()
    data.SeriesInstanceUID, data.Modality, data.PhotometricInterpretation = series, "CT", "MONOCHROME2"
    data.ImagePositionPatient, data.ImageOrientationPatient = [1, 2, position], [1, 0, 0, 0, 1, 0]
    data.PixelSpacing, data.RescaleSlope, data.RescaleIntercept = [0.5, 0.5], slope, 0
    data.Rows, data.Columns = pixels.shape
    data.BitsAllocated, data.BitsStored, data.HighBit, data.PixelRepresentation, data.SamplesPerPixel = 16, 16, 15, 0, 1
    data.PixelData = (pixels / slope).astype("<u2").tobytes()
    data.update(fields)
    data.is_little_endian, data.is_implicit_VR = True, False
    data.save_as(path, write_like_original=False)


def save_series(path, pixels):
    Path(path).mkdir()
    for z, picture in enumerate(pixels):
        save_dicom(f"{path}/{3 * z % 5}", picture, 10 + 2.5 * z, slope=0.5 if z == 2 else 1)


def save_with_pillow(path, pixels):
    Image.fromarray(pixels).save(path)


PICTURES = {
    "8.png": save_with_pillow,
    "16.png": lambda path, pixels: Image.fromarray(pixels.astype("u2")).save(path),
    "palette.png": save_palette,
    "alpha.png": lambda path, pixels: Image.fromarray(pixels).convert("LA").save(path),
    "lzw.tif": lambda path, pixels: Image.fromarray(pixels).save(path, compression="tiff_lzw", dpi=(72, 72)),
    "300 dpi.TIFF": lambda path, pixels: Image.fromarray(pixels).save(path, dpi=(300, 300)),
    "big-endian.tif": lambda path, pixels: tifffile.imwrite(path, pixels.astype(">u2"), byteorder=">"),
    "tiled.tif": lambda path, pixels: tifffile.imwrite(path, pixels, tile=(16, 16)),
    "tiled16.tif": lambda path, pixels: tifffile.imwrite(path, pixels.astype("u2"), tile=(32, 48)),
    "tiled-float.tif": lambda path, pixels: tifffile.imwrite(path, pixels.astype(">f4"), tile=(16, 16), byteorder=">"),
    "planes.tif": lambda path, pixels: tifffile.imwrite(
        path, np.stack([pixels.astype("u2")] * 3), photometric="rgb", planarconfig="separate"
    ),
    "alpha.tif": lambda path, pixels: Image.fromarray(pixels).convert("LA").save(path),
    "palette.tif": save_palette,
    "big.tif": lambda path, pixels: tifffile.imwrite(path, pixels, bigtiff=True),
    "grey.bmp": save_with_pillow,
    "één beeld.PNG": save_with_pillow,
    "trailing.nii": lambda path, pixels: save_nifti(path, pixels[None]),
    "one.dcm": save_dicom,
}
EITHER = {
    "a.nrrd": save_nrrd,
    "A.NRRD": save_nrrd,
    "a.mha": write_mha,
    "A.MHA": write_mha,
    "packed.mha": save_compressed_mha,
    "a.nii": save_nifti,
    "A.NII.GZ": save_nifti,
    "slope.nii.gz": lambda path, pixels: save_nifti(path, 2 * pixels.astype("i2"), slope=0.5),
}
STACKS = {
    "pages.tif": lambda path, pixels: tifffile.imwrite(path, pixels),
    "tiled-pages.tif": lambda path, pixels: tifffile.imwrite(path, pixels.astype("u2"), tile=(16, 16)),
    "one-page.tif": lambda path, pixels: tifffile.imwrite(
        path, pixels.astype(">u2"), imagej=True, truncate=True, byteorder=">", metadata={"axes": "ZYX"}
    ),
    "trailing.nii.gz": lambda path, pixels: save_nifti(path, pixels[None]),
    "series": save_series,
}
FORMS = [pytest.param(name, save, PICTURE, id=name) for name, save in {**PICTURES, **EITHER}.items()]
FORMS += [pytest.param(name, save, STACK, id=f"stack-{name}") for name, save in {**STACKS, **EITHER}.items()]


@pytest.mark.parametrize(("name", "save", "pixels"), FORMS)
def test_every_form_gives_the_same_pixels(name, save, pixels):
    save(name, pixels)
    for command, *options in COMMANDS:
        expected = filtered(command, pixels, "--float", *options)
        found = filtered(command, name, "--float", "--stream", 2, *options).reshape(*pixels.shape, -1)
        if name.startswith("alpha"):
            assert found.shape[-1] == 2
            assert found[..., 1] == pytest.approx(255, abs=2e-3)
            found = found[..., :1]
        assert np.abs(found - expected[..., None]).max() <= 2e-3


@pytest.mark.parametrize(("name", "save", "pixels"), FORMS)
@pytest.mark.parametrize("kept", [0.6, 0.9])
def test_a_cut_off_file_is_refused(name, save, pixels, kept):
    save(name, pixels)
    file = Path(name, "3") if Path(name).is_dir() else Path(name)
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    refuses(["smooth", name, "out.mha", "--sigma", 1], f"Cannot read {name}")


@pytest.mark.parametrize("name", ["a.jpg", "a.vtk", "a.gipl", "a.mrc", "a.mhd", "a.hdr"])
def test_other_cut_off_formats_are_refused(name):
    run("smooth", write_mha("in.mha", PICTURE), name, "--sigma", 0)
    run("smooth", name, "whole.mha", "--sigma", 0)
    file = max(Path().glob("a.*"), key=lambda path: path.stat().st_size)
    file.write_bytes(file.read_bytes()[: int(0.8 * file.stat().st_size)])
    refuses(["smooth", name, "out.mha", "--sigma", 1], f"Cannot read {name}")


@pytest.mark.parametrize("name", ["o.mha", "O.MHD", "o.nii.gz", "o.nrrd", "o.tif", "o.vtk", "o.mrc"])
def test_streamed_output_holds_the_same_pixels_in_each_format(name):
    run("smooth", write_mha("in.mha", STACK), name, "--sigma", 2, "--stream", 3)
    assert np.array_equal(filtered("smooth", name, "--sigma", 0), filtered("smooth", STACK, "--sigma", 2))


def test_geometry_and_pixel_type_are_kept():
    affine = np.array([[0, -0.5, 0, 10], [0.7, 0, 0, -20], [0, 0, 3, 5], [0, 0, 0, 1]])
    save_nifti("in.nii.gz", STACK.astype("i2"), affine=affine)
    run("denoise", "in.nii.gz", "out.nii.gz")
    result = nibabel.load("out.nii.gz")
    assert result.affine == pytest.approx(affine, abs=1e-5)
    assert result.get_data_dtype() == "i2"
    assert "cannot hold all" in run("denoise", "in.nii.gz", "out.tif").stderr


def test_a_series_has_the_geometry_of_its_slices_and_must_be_alone():
    save_series("series", STACK)
    run("smooth", "series", "out.mha", "--sigma", 0)
    header = split_mha("out.mha")[0]
    assert (header["ElementSpacing"], header["Offset"]) == ("0.5 0.5 2.5", "1 2 10")
    Path("series/3").unlink()
    assert "unevenly spaced" in run("smooth", "series", "out.mha", "--sigma", 0).stderr
    save_dicom("series/other", PICTURE, series="1.2.3.5")
    refuses(["smooth", "series", "out.mha", "--sigma", 0], "2 DICOM series")


@pytest.mark.parametrize("command", COMMANDS)
def test_slices_and_four_dimensions_are_series_of_images(command):
    command, *options = command
    write_mha("mask.mha", (PICTURE > 30).astype("u1"))
    slices = [filtered(command, picture, "--mask", "mask.mha", *options) for picture in STACK]
    assert np.array_equal(filtered(command, STACK, "--slices", "--mask", "mask.mha", *options), slices)
    series = noise((3, 6, 20, 30))
    expected = [filtered(command, volume, *options) for volume in series]
    save_nifti("series.nii.gz", series)
    assert np.array_equal(filtered(command, series, "--stream", 2, *options), expected)
    assert np.array_equal(filtered(command, "series.nii.gz", *options), expected)


def test_a_volumes_preview_has_three_slices():
    run("denoise", write_mha("in.mha", noise((20, 40, 80))), "out.mha", "--preview", "look.png")
    assert Image.open("look.png").size == (3 * 320 + 12, 160 + 80 + 80 + 12)


def test_a_mask_without_geometry_is_taken_pixel_for_pixel_and_one_with_another_is_refused():
    save_nifti("in.nii", PICTURE, affine=np.diag([2, 3, 1, 1]))
    green = np.zeros((48, 64, 3), "u1")
    green[:, :30, 1] = 255
    Image.fromarray(green).save("mask.png")
    assert "pixel for pixel" in run("smooth", "in.nii", "out.mha", "--sigma", 3, "--mask", "mask.png").stderr
    result = read_mha("out.mha")
    assert np.array_equal(result[:, 30:], PICTURE[:, 30:])
    inside = filtered("smooth", PICTURE[:, :30], "--sigma", 3, "--boundary", "ignore")
    assert np.array_equal(result[9:-9, 9:30], inside[9:-9, 9:])
    save_nifti("flipped.nii", PICTURE, affine=np.diag([-2, 3, 1, 1]))
    refuses(["smooth", "in.nii", "out.mha", "--sigma", 3, "--mask", "flipped.nii"], "--mask", "direction")


def test_a_map_without_geometry_is_taken_pixel_for_pixel():
    save_nifti("in.nii", PICTURE, affine=np.diag([-2, 3, 1, 1]))
    sigmas = 1 + PICTURE // 64
    save_with_pillow("map.png", sigmas)
    assert "pixel for pixel" in run("smooth", "in.nii", "out.mha", "--sigma-image", "map.png").stderr
    expected = filtered("smooth", PICTURE, "--sigma-image", write_mha("map.mha", sigmas))
    assert np.array_equal(read_mha("out.mha"), expected)


@pytest.mark.parametrize(
    ("pixels", "name"),
    [(noise((9, 9)), "o.png"), (noise((2, 2, 9, 9), "u1"), "o.png"), (STACK, "o.png"), (noise((9, 9), "i2"), "o.png")],
)
def test_a_format_that_would_lose_pixels_is_refused_with_a_way_out(pixels, name):
    refuses(["smooth", write_mha("in.mha", pixels), name, "--sigma", 1], "cannot hold", ".mha")


def test_bad_output_names_are_refused():
    Path("folder.mha").mkdir()
    for name in ("o.xyz", "missing/o.mha", "folder.mha"):
        refuses(["smooth", write_mha("in.mha", PICTURE), name, "--sigma", 1], f"Cannot write {name}")


def test_output_onto_the_input_is_safe(kernel):
    pixels = noise((600, 50))
    run("smooth", write_mha("in.mha", pixels), "in.mha", *kernel, "--sigma", 3, "--stream", 4)
    assert np.array_equal(read_mha("in.mha"), filtered("smooth", pixels, *kernel, "--sigma", 3))


@pytest.mark.parametrize("name", ["o.mha", "o.nii", "o.nii.gz", "o.nrrd", "o.tif", "o.png"])
def test_a_full_disk_leaves_the_old_output(kernel, name):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    Path(name).write_text("old")
    write_mha("in.mha", noise((400, 400), "u1"))
    refuses(["smooth", "in.mha", name, *kernel, "--sigma", 0, "--stream", 3], f"Cannot write {name}", preexec_fn=limit)


def test_ctrl_c_leaves_the_old_output():
    Path("out.mha").write_text("old")
    write_mha("in.mha", noise((3000, 3000)))
    with subprocess.Popen([PROGRAM, "denoise", "in.mha", "out.mha", "--quality", "best", "--threads", "1"]) as process:
        while not list(Path().glob(".boxspline*")) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert sorted(path.name for path in Path().iterdir()) == ["in.mha", "out.mha"]
    assert Path("out.mha").read_text() == "old"


@pytest.mark.parametrize("crash", [signal.SIGABRT, signal.SIGSEGV])
def test_a_crash_is_an_error_line_and_leaves_no_file(crash):
    write_mha("in.mha", noise((4000, 4000)))
    # In pieces, the file is half written for seconds. Whole, it could be finished before the signal arrives.
    command = [PROGRAM, "denoise", "in.mha", "out.mha", "--quality", "best", "--threads", "1", "--stream", "16"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while not list(Path().glob(".boxspline*/*")) and process.poll() is None:
            time.sleep(0.01)
        os.kill(int(subprocess.check_output(["pgrep", "-P", str(process.pid)])), crash)
        assert process.communicate()[1].startswith("boxspline: error: ")
    assert process.returncode != 0
    assert [path.name for path in Path().iterdir()] == ["in.mha"]


def test_says_when_a_format_cannot_stream():
    save_with_pillow("in.png", PICTURE)
    assert "in.png is held whole" in run("smooth", "in.png", "out.mha", "--sigma", 1, "--stream", 2).stderr
    shutil.copy("out.mha", "in.mha")
    assert run("smooth", "in.mha", "out.mha", "--sigma", 1, "--stream", 2).stderr == ""
