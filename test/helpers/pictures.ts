import sharp from "sharp";

export const picture = (width, height) => sharp({ create: { width, height, channels: 3, background: "#3a6fc4" } });

/** As a phone saves it: on its side, with where it was taken. */
export const phonePhoto = () =>
  picture(2000, 1000)
    .withMetadata({ orientation: 6 })
    .withExifMerge({ IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 0/1" } })
    .jpeg()
    .toBuffer();
