// Stands for `region` where no view has one, and so takes no binding.

fn outsideRegion(ndc: vec2f) -> bool {
  return false;
}
