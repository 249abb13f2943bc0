export { unlessAborted } from "@tsfile-js/core/internal/waiting";
