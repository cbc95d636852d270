package io.gatehouse.web.feature.files;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.RangeAnswer;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.Exchange;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** Sends a file, with ranges and conditional requests. */
final class FileAnswer {
    private FileAnswer() {}

    static void send(Exchange exchange, Path file, String type, int status) throws IOException {
        HttpServletResponse response = exchange.response();
        try (FileChannel channel = FileChannel.open(file)) {
            long size = channel.size();
            RangeAnswer answer = new RangeAnswer(status, 0, size);
            if (status == 200 && exchange.isGetOrHead()) {
                Instant modified = Files.getLastModifiedTime(file).toInstant();
                String etag = "\"" + Long.toHexString(size) + "-" + Long.toHexString(modified.toEpochMilli()) + "\"";
                answer = RangeAnswer.decide(exchange.headers(), size, etag, modified.truncatedTo(ChronoUnit.SECONDS));
                response.setHeader("ETag", etag);
                response.setHeader("Last-Modified", HeaderText.date(modified));
                response.setHeader("Accept-Ranges", "bytes");
            }
            response.setStatus(answer.status());
            if (answer.status() == 206 || answer.status() == 416) {
                response.setHeader("Content-Range", answer.contentRange(size));
            }
            if (answer.status() != 304) {
                response.setContentType(type);
                response.setContentLengthLong(answer.length());
            }
            if (!exchange.method().equals("HEAD")) {
                copy(channel, answer, response.getOutputStream());
            }
        }
    }

    private static void copy(FileChannel channel, RangeAnswer answer, OutputStream out) throws IOException {
        ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(answer.length(), 32_768));
        for (long sent = 0; sent < answer.length(); sent += buffer.position()) {
            buffer.clear().limit((int) Math.min(buffer.capacity(), answer.length() - sent));
            if (channel.read(buffer, answer.start() + sent) < 0) {
                throw new Refusal(500, "The file changed while it was being sent.");
            }
            out.write(buffer.array(), 0, buffer.position());
        }
    }
}
