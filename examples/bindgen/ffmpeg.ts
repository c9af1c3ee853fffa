// FFmpeg: encode 25 frames of a fade to white as MPEG-1, and decode each packet as it comes.
// First: eightbyte bindgen libavcodec/avcodec.h --pkg-config libavcodec -o bindings/av.js
import { constants } from "node:os";
import { pointer, ref, view } from "eightbyte";
import {
  AV_CODEC_ID_MPEG1VIDEO,
  AV_PIX_FMT_YUV420P,
  AVCodecContext,
  AVERROR_EOF,
  AVFrame,
  AVPacket,
  symbols as av,
} from "./bindings/av.js";

/** False when a codec has nothing more to give for now. */
function check(status: number): boolean {
  if (status === av.AVERROR(constants.errno.EAGAIN) || status === AVERROR_EOF) return false;
  if (status < 0) throw new Error(`FFmpeg: ${av.av_err2str(status)}`);
  return true;
}

const encoder = av.avcodec_alloc_context3(av.avcodec_find_encoder(AV_CODEC_ID_MPEG1VIDEO));
encoder.bit_rate = 400_000;
encoder.width = 352;
encoder.height = 288;
encoder.time_base = { num: 1, den: 25 };
encoder.pix_fmt = AV_PIX_FMT_YUV420P;
check(av.avcodec_open2(encoder, encoder.codec, null));
const decoder = av.avcodec_alloc_context3(av.avcodec_find_decoder(AV_CODEC_ID_MPEG1VIDEO));
check(av.avcodec_open2(decoder, decoder.codec, null));

const [frame, decoded, packet] = [av.av_frame_alloc(), av.av_frame_alloc(), av.av_packet_alloc()];
frame.format = encoder.pix_fmt;
frame.width = encoder.width;
frame.height = encoder.height;
check(av.av_frame_get_buffer(frame, 0));

function plane(picture: AVFrame, index: number): Uint8Array {
  const rows = index === 0 ? picture.height : picture.height / 2;
  return new Uint8Array(view(picture.data[index], picture.linesize[index] * rows));
}

const brightness: number[] = [];

function decode(input: AVPacket | null): void {
  check(av.avcodec_send_packet(decoder, input));
  while (check(av.avcodec_receive_frame(decoder, decoded))) brightness.push(plane(decoded, 0)[0]);
}

function encode(input: AVFrame | null): void {
  check(av.avcodec_send_frame(encoder, input));
  while (check(av.avcodec_receive_packet(encoder, packet))) {
    decode(packet);
    av.av_packet_unref(packet);
  }
}

for (let index = 0; index < 25; index++) {
  check(av.av_frame_make_writable(frame));
  plane(frame, 0).fill(index * 10);
  plane(frame, 1).fill(128);
  plane(frame, 2).fill(128);
  frame.pts = index;
  encode(frame);
}
encode(null);
decode(null);
console.log(`${brightness.length} frames of ${decoder.width}x${decoder.height}: ${brightness.join(" ")}`);

for (const context of [encoder, decoder]) av.avcodec_free_context(ref(pointer(AVCodecContext), context));
for (const picture of [frame, decoded]) av.av_frame_free(ref(pointer(AVFrame), picture));
av.av_packet_free(ref(pointer(AVPacket), packet));
