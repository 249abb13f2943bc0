export { oncePer } from "@tsfile-js/core/internal/collections";
