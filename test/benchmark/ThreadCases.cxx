/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#include "ThreadCases.h"

#include "../Samples.h"
#include "SimulatedWorkers.h"

#include "boxspline/deconvolve/Deconvolution.h"
#include "boxspline/denoise/Denoising.h"
#include "boxspline/detect/Detection.h"
#include "boxspline/orient/Orientation.h"
#include "boxspline/support/Batch.h"
#include "boxspline/support/ParallelExecutor.h"

#include "itkVectorImage.h"

namespace benchmark
{
namespace
{
namespace core = itk::boxspline;
using namespace testing_images;

constexpr unsigned int kManyWorkers = 32;

/** Calls of the core as a front makes them. The function owns the images. */
struct Workload
{
  double                                pixels;
  std::function<void(core::Executor &)> run;
};

class QuietPool : public core::ThreadPool
{
public:
  using ThreadPool::ThreadPool;

  void
  Advance(double) override
  {}
};

/** Both times come from one run: all of it, and its serial parts plus the makespans of its loops. */
Race
AgainstManyWorkers(const Workload & workload)
{
  const auto parallelTime = std::make_shared<double>();
  const auto totalTime = std::make_shared<double>();
  const auto run = [=] {
    SimulatedWorkers workers(kManyWorkers);
    const double     start = ThreadNanoseconds();
    workload.run(workers);
    *totalTime = ThreadNanoseconds() - start;
    *parallelTime = *totalTime - workers.NanosecondsSaved();
  };
  return { { "BoxSpline", workload.pixels, run, [=] { return *totalTime; } },
           { core::Text(kManyWorkers, " simulated workers"), workload.pixels, [] {}, [=] { return *parallelTime; } } };
}

Race
AgainstTwoThreads(const Workload & workload)
{
  const auto contender = [&](const char * name, unsigned int threads) {
    return Contender{ name, workload.pixels, [=] {
                       QuietPool pool(threads);
                       workload.run(pool);
                     } };
  };
  return { contender("BoxSpline", 1), contender("2 threads", 2) };
}

void
AddWorkload(std::vector<Case> & cases, const std::string & name, const std::function<Workload()> & make)
{
  cases.push_back({ "bound for 32 workers " + name, [=] { return AgainstManyWorkers(make()); } });
  cases.push_back({ "two threads " + name, [=] { return AgainstTwoThreads(make()); } });
}

template <typename TImage>
double
PixelsOf(const itk::SmartPointer<TImage> & image)
{
  return static_cast<double>(image->GetBufferedRegion().GetNumberOfPixels());
}

template <typename TImage>
core::Fetch
FetchWhole(const itk::SmartPointer<TImage> & image)
{
  return [=](const core::Region &) { return core::ViewOf(*image); };
}

template <typename TImage>
auto
OutputLike(const itk::SmartPointer<TImage> & image, unsigned int channels = 1)
{
  auto output = itk::VectorImage<float, TImage::ImageDimension>::New();
  output->SetRegions(image->GetBufferedRegion());
  output->SetNumberOfComponentsPerPixel(channels);
  output->Allocate(true);
  return output;
}

/** The photograph or the head, repeated to fill a cube. Each slice of a batch shows another part. */
template <unsigned int VDimension>
auto
TiledSample(unsigned int side, unsigned int slice)
{
  constexpr unsigned int shiftPerSlice = 37;
  if constexpr (VDimension == 2)
  {
    return Tiled(Photograph(), side, slice * shiftPerSlice);
  }
  else
  {
    return Tiled(Head(), side, slice * shiftPerSlice);
  }
}

/** Noisy discs or balls of about one radius, each at a random place in its own cell of a lattice. */
template <unsigned int VDimension>
auto
Nuclei(unsigned int side, double radius, unsigned int slice)
{
  using Image = itk::Image<float, VDimension>;
  const auto period = static_cast<itk::IndexValueType>(4 * radius);
  Random     random(3 + slice);
  const auto jitter = Drawn<itk::Image<itk::Vector<double, VDimension>, VDimension>>(
    Image::SizeType::Filled(side / period + 1), [&](auto) {
      itk::Vector<double, VDimension> shift;
      std::generate(shift.begin(), shift.end(), [&] { return random(-0.8 * radius, 0.8 * radius); });
      return shift;
    });
  return Drawn<Image>(Image::SizeType::Filled(side), [&](const auto & at) {
    itk::Index<VDimension>          cell;
    itk::Vector<double, VDimension> offset;
    for (unsigned int axis = 0; axis < VDimension; ++axis)
    {
      cell[axis] = at[axis] / period;
      offset[axis] = static_cast<double>(at[axis] % period) - 2 * radius;
    }
    const double depth = radius - (offset - jitter->GetPixel(cell)).GetNorm();
    return 100 * std::clamp(depth / 2 + 0.5, 0.0, 1.0) * (1 + random.Normal(0.2)) + random.Normal(5);
  });
}

template <unsigned int VDimension>
typename Covariances<VDimension>::Pointer
TurningMap(unsigned int side, double major, double minor)
{
  if constexpr (VDimension == 2)
  {
    return TurningEllipses(itk::Size<2>::Filled(side), major, minor);
  }
  else
  {
    return TurningEllipsoids(itk::Size<3>::Filled(side), major, minor);
  }
}

constexpr double kOrientationSigma = 2;

template <typename TImage>
auto
MeasuredMap(const itk::SmartPointer<TImage> & image, double major, double minor)
{
  constexpr unsigned int dimension = TImage::ImageDimension;
  const auto             coherence = OutputLike(image);
  const auto             directions = OutputLike(image, dimension);
  QuietPool              serial(1);
  core::Orient({ dimension, kOrientationSigma },
               core::ViewOf(*image),
               {},
               { core::ViewOf(*coherence), core::ViewOf(*directions) },
               serial);
  return Drawn<Covariances<dimension>>(image->GetBufferedRegion(), [&](const auto & at) {
    itk::Vector<double, dimension> direction;
    std::copy_n(directions->GetPixel(at).GetDataPointer(), dimension, direction.begin());
    // A constant part of the image has no direction.
    const bool isRound = direction.GetNorm() == 0;
    direction[0] += isRound ? 1 : 0;
    return Spheroid<dimension>(isRound ? minor : major, minor, direction);
  });
}

core::Smoothing
GaussianUnderMap(unsigned int dimension, core::Boundary boundary)
{
  core::Smoothing smoothing;
  smoothing.dimension = dimension;
  smoothing.form = core::KernelForm::CovarianceImage;
  smoothing.shape = core::KernelShape::Gaussian;
  smoothing.boundary = boundary;
  return smoothing;
}

template <typename TImage, typename TMap>
Workload
Smoothing(const itk::SmartPointer<TImage> & image, const itk::SmartPointer<TMap> & map)
{
  return { PixelsOf(image), [=, output = OutputLike(image)](core::Executor & executor) {
            core::Smooth(GaussianUnderMap(TImage::ImageDimension, core::Boundary::Nearest),
                         core::ViewOf(*image),
                         core::ViewOf(*map),
                         {},
                         core::ViewOf(*output),
                         executor);
          } };
}

template <typename TImage, typename TMap>
Workload
Deconvolving(const itk::SmartPointer<TImage> & image, const itk::SmartPointer<TMap> & map)
{
  return { PixelsOf(image), [=, output = OutputLike(image)](core::Executor & executor) {
            constexpr unsigned int iterations = 10;
            core::Deconvolve({ iterations },
                             GaussianUnderMap(TImage::ImageDimension, core::kBoundaryOfDeconvolution),
                             core::ViewOf(*image),
                             core::ViewOf(*map),
                             {},
                             core::ViewOf(*output),
                             executor);
          } };
}

template <typename TImage>
Workload
Denoising(const itk::SmartPointer<TImage> & image)
{
  return { PixelsOf(image), [=, output = OutputLike(image)](core::Executor & executor) {
            const core::ImageView input = core::ViewOf(*image);
            const core::Denoising denoising{ input.dimension,
                                             core::NoiseModel::Auto,
                                             core::FindNoise(
                                               {}, input.whole, input.dimension, 1, FetchWhole(image), {}, executor) };
            core::Denoise(denoising, { input }, core::ViewOf(*output), executor);
          } };
}

/** The range is from half of `radius` to twice it, unless the detector finds its own. */
template <typename TImage>
Workload
Detecting(const itk::SmartPointer<TImage> & image, double radius, bool findsRadii)
{
  return { PixelsOf(image), [=](core::Executor & executor) {
            core::Detect({ TImage::ImageDimension, { 1, 1, 1 }, radius / 2, 2 * radius, false, {}, findsRadii },
                         core::RegionOf(image->GetBufferedRegion()),
                         FetchWhole(image),
                         {},
                         executor);
          } };
}

template <typename TImage>
Workload
Orienting(const itk::SmartPointer<TImage> & image)
{
  return { PixelsOf(image),
           [=, coherence = OutputLike(image), directions = OutputLike(image, TImage::ImageDimension)](
             core::Executor & executor) {
             core::Orient({ TImage::ImageDimension, kOrientationSigma },
                          core::ViewOf(*image),
                          {},
                          { core::ViewOf(*coherence), core::ViewOf(*directions) },
                          executor);
           } };
}

using MakeSlice = std::function<Workload(unsigned int slice)>;

/** As the Python package runs a batch. */
Workload
BatchOf(unsigned int slices, const MakeSlice & make)
{
  std::vector<Workload> images;
  images.reserve(slices);
  for (unsigned int slice = 0; slice < slices; ++slice)
  {
    images.push_back(make(slice));
  }
  const double pixels = images.front().pixels;
  return { slices * pixels, [=](core::Executor & executor) {
            core::ForEachImage(slices,
                               static_cast<std::ptrdiff_t>(pixels),
                               executor,
                               [&](std::ptrdiff_t n, core::Executor & own) { images[n].run(own); });
          } };
}

template <unsigned int VDimension>
void
AddWorkloadsOfSide(std::vector<Case> & cases, unsigned int side, unsigned int slices = 1)
{
  const std::string size =
    slices > 1 ? core::Text(slices, " slices of side ", side) : core::Text(VDimension, "-D side ", side);
  const auto add = [&](const char * name, const MakeSlice & make) {
    AddWorkload(cases, size + ' ' + name, [=] { return BatchOf(slices, make); });
  };
  const auto   sample = [=](unsigned int n) { return TiledSample<VDimension>(side, n); };
  const double radius = VDimension == 2 ? 10 : 5;
  add("Gaussian turning", [=](unsigned int n) { return Smoothing(sample(n), TurningMap<VDimension>(side, 8, 4)); });
  add("Gaussian measured", [=](unsigned int n) { return Smoothing(sample(n), MeasuredMap(sample(n), 4, 1)); });
  add("denoise white", [=](unsigned int n) { return Denoising(WithNoise(sample(n), 25)); });
  add("denoise correlated", [=](unsigned int n) {
    const auto blur = Smoother(WithNoise(sample(n), 25), Shape::Gaussian);
    blur->SetSigma(0.8);
    return Denoising(OutputOf(blur));
  });
  add("detect given radii",
      [=](unsigned int n) { return Detecting(Nuclei<VDimension>(side, radius, n), radius, false); });
  add("detect own radii", [=](unsigned int n) { return Detecting(Nuclei<VDimension>(side, radius, n), radius, true); });
  add("orientation", [=](unsigned int n) { return Orienting(sample(n)); });
  add("deconvolve", [=](unsigned int n) { return Deconvolving(sample(n), TurningMap<VDimension>(side, 3, 1.5)); });
}
} // namespace

void
AddThreadCases(std::vector<Case> & cases)
{
  AddWorkloadsOfSide<2>(cases, 512);
  AddWorkloadsOfSide<2>(cases, 2048);
  AddWorkloadsOfSide<3>(cases, 128);
  AddWorkloadsOfSide<2>(cases, 128, 40);
}
} // namespace benchmark
