package io.gatehouse.web.feature.proxy.transport;

import io.gatehouse.http.Headers;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpVersion;
import org.apache.hc.core5.http.NoHttpResponseException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.io.ChunkedInputStream;
import org.apache.hc.core5.http.impl.io.ContentLengthInputStream;
import org.apache.hc.core5.http.impl.io.DefaultHttpResponseParser;
import org.apache.hc.core5.http.impl.io.IdentityInputStream;
import org.apache.hc.core5.http.impl.io.SessionInputBufferImpl;

/** Reads the responses of one connection. */
final class ResponseReader {
    private static final int MAX_LINE_BYTES = 32_768;
    private static final int MAX_HEAD_BYTES = 60_000;
    private static final int MAX_INTERIM_RESPONSES = 20;
    private static final Http1Config LIMITS = Http1Config.custom()
            .setMaxLineLength(MAX_LINE_BYTES)
            .setMaxHeaderCount(200)
            .setMaxEmptyLineCount(2)
            .build();

    private final InputStream in;
    private final SessionInputBufferImpl buffer = new SessionInputBufferImpl(8192, MAX_LINE_BYTES);
    private final DefaultHttpResponseParser parser = new DefaultHttpResponseParser(LIMITS);

    ResponseReader(InputStream in) {
        this.in = in;
    }

    BackendResponse read(boolean head) throws IOException, HttpException {
        for (int interim = 0; interim < MAX_INTERIM_RESPONSES; interim++) {
            ClassicHttpResponse response = parser.parse(buffer, in);
            if (response == null) {
                throw new NoHttpResponseException("The connection was closed without an answer.");
            }
            if (response.getCode() >= 200 || response.getCode() == 101) {
                return frame(response, head);
            }
        }
        throw new HttpException("Too many interim responses.");
    }

    private BackendResponse frame(ClassicHttpResponse response, boolean head) throws HttpException {
        Headers headers = headers(response);
        int status = response.getCode();
        List<String> codings = headers.tokens("Transfer-Encoding");
        if (status > 999 || !(codings.isEmpty() || codings.equals(List.of("chunked")))) {
            throw ambiguous();
        }
        long length = codings.isEmpty() ? statedLength(headers.tokens("Content-Length")) : -1;
        List<String> options = headers.tokens("Connection");
        boolean keepAlive = HttpVersion.HTTP_1_1.equals(response.getVersion())
                ? !options.contains("close")
                : options.contains("keep-alive");
        if (status != 101 && (head || status == 204 || status == 304)) {
            // A body that such a response announces might still come, and be taken for the next one's answer.
            boolean announcesBody = status == 204 && (length > 0 || !codings.isEmpty());
            return new BackendResponse(
                    status,
                    headers,
                    status == 204 ? -1 : length,
                    InputStream.nullInputStream(),
                    keepAlive && !announcesBody);
        }
        if (status == 101 || (codings.isEmpty() && length < 0)) {
            return new BackendResponse(status, headers, -1, new IdentityInputStream(buffer, in), false);
        }
        InputStream body = length < 0
                ? new ChunkedInputStream(buffer, in, LIMITS)
                : new ContentLengthInputStream(buffer, in, length);
        return new BackendResponse(status, headers, length, body, keepAlive);
    }

    private static long statedLength(List<String> lengths) throws HttpException {
        if (lengths.isEmpty()) {
            return -1;
        }
        String first = lengths.get(0);
        if (first.length() > 18 || Collections.frequency(lengths, first) < lengths.size()) {
            throw ambiguous();
        }
        for (int i = 0; i < first.length(); i++) {
            if (first.charAt(i) < '0' || first.charAt(i) > '9') {
                throw ambiguous();
            }
        }
        return Long.parseLong(first);
    }

    private static HttpException ambiguous() {
        return new HttpException("The length of the response is ambiguous.");
    }

    private static Headers headers(ClassicHttpResponse response) throws HttpException {
        Headers headers = new Headers();
        int bytes = 0;
        for (Header header : response.getHeaders()) {
            headers.add(header.getName(), header.getValue());
            bytes += header.getName().length() + header.getValue().length() + 4;
        }
        if (bytes > MAX_HEAD_BYTES) {
            throw new HttpException("The response's headers are too large.");
        }
        return headers;
    }

    /** Bytes beyond the response would be read as the answer to somebody else's request. */
    boolean hasLeftovers() {
        try {
            return buffer.length() > 0 || in.available() > 0;
        } catch (IOException e) {
            return true;
        }
    }
}
