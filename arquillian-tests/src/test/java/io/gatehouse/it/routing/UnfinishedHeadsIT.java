package io.gatehouse.it.routing;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class UnfinishedHeadsIT extends GatewayTest {
    @Test
    void theOldestMakeRoom() throws IOException {
        assumeFalse(Gateway.ON_WILDFLY, "The guard is the embedded server's.");
        gateway.serve(new Site().app(backend));
        List<Socket> sockets = new ArrayList<>();
        try {
            for (int i = 0; i < 700; i++) {
                Socket socket = new Socket(InetAddress.getLoopbackAddress(), gateway.httpPort);
                sockets.add(socket);
                socket.setSoTimeout(15_000);
                socket.getOutputStream()
                        .write(("GET / HTTP/1.1\r\nHost: localhost\r\n"
                                        + ("X-Long: " + "x".repeat(5000) + "\r\n").repeat(11))
                                .getBytes(US_ASCII));
            }
            assertThat(sockets.get(0).getInputStream().read()).isEqualTo(-1);
            Socket latest = sockets.get(sockets.size() - 1);
            latest.getOutputStream().write("\r\n".getBytes(US_ASCII));
            assertThat(Message.readExactly(latest.getInputStream(), 12)).isEqualTo("HTTP/1.1 200");
        } finally {
            for (Socket socket : sockets) {
                socket.close();
            }
        }
    }
}
