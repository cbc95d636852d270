package io.gatehouse.it.frontdoor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.TestIdentity;
import io.grpc.CallOptions;
import io.grpc.ClientInterceptors;
import io.grpc.Grpc;
import io.grpc.InsecureServerCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerCredentials;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.TlsChannelCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.BlockingClientCall;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A real gRPC client and server, with a login between them. */
class GrpcIT extends GatewayTest {
    private static final MethodDescriptor.Marshaller<String> TEXT = new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(String text) {
            return bytes(text);
        }

        @Override
        public String parse(InputStream in) {
            try {
                return new String(in.readAllBytes(), UTF_8);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    };
    private static final MethodDescriptor<String, String> CHAT = MethodDescriptor.newBuilder(TEXT, TEXT)
            .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
            .setFullMethodName("test.Echo/Chat")
            .build();

    private final CountDownLatch cancelled = new CountDownLatch(1);
    private Server server;
    private ManagedChannel channel;
    private String user;

    private static InputStream bytes(String text) {
        return new ByteArrayInputStream(text.getBytes(UTF_8));
    }

    private static Metadata.Key<String> key(String name) {
        return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
    }

    /** Speaks first, with the token that it was given, and then echoes. */
    private ServerCall.Listener<String> chat(ServerCall<String, String> call, Metadata headers) {
        call.sendHeaders(new Metadata());
        call.sendMessage(headers.get(key("isiwebsectoken")));
        call.request(Integer.MAX_VALUE);
        return new ServerCall.Listener<>() {
            @Override
            public void onMessage(String message) {
                call.sendMessage(message);
            }

            @Override
            public void onHalfClose() {
                call.close(Status.OUT_OF_RANGE.withDescription("that was all"), new Metadata());
            }

            @Override
            public void onCancel() {
                cancelled.countDown();
            }
        };
    }

    @BeforeEach
    void needsOurs() {
        assumeOwnListeners();
        user = gateway.newUser();
    }

    private void serve(ServerCredentials credentials, String step, String[] login, String... connector)
            throws IOException {
        ServerCallHandler<String, String> handler = this::chat;
        server = NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), credentials)
                .addService(ServerServiceDefinition.builder("test.Echo")
                        .addMethod(CHAT, handler)
                        .build())
                .build()
                .start();
        gateway.serve(
                new Site()
                        .session()
                        .login(login)
                        .servlet(
                                "App",
                                "HttpConnectorServlet",
                                "/*",
                                Site.join(connector, "InetAddress=localhost:" + server.getPort())),
                "<auth><Realm name='default'><Flow><Step type='" + step + "'/></Flow></Realm></auth>");
    }

    private BlockingClientCall<String, String> call(
            TlsChannelCredentials.Builder tls, Metadata headers, MethodDescriptor<String, String> method)
            throws Exception {
        if (channel == null) {
            channel = Grpc.newChannelBuilderForAddress(
                            "localhost",
                            gateway.httpsPort,
                            tls.trustManager(bytes(gateway.authority.certificatePem()))
                                    .build())
                    .build();
        }
        return ClientCalls.blockingBidiStreamingCall(
                ClientInterceptors.intercept(channel, MetadataUtils.newAttachHeadersInterceptor(headers)),
                method,
                CallOptions.DEFAULT.withDeadlineAfter(60, TimeUnit.SECONDS));
    }

    @AfterEach
    void stop() {
        Optional.ofNullable(channel).ifPresent(ManagedChannel::shutdownNow);
        Optional.ofNullable(server).ifPresent(Server::shutdownNow);
    }

    private void converse(BlockingClientCall<String, String> call) throws Exception {
        assertThat(call.read()).contains("<userid>" + user + "</userid>");
        for (String message : List.of("one", "x".repeat(2 << 20), "three")) {
            call.write(message);
            assertThat(message.equals(call.read())).isTrue();
        }
        call.halfClose();
        assertThatThrownBy(call::read).isInstanceOf(StatusException.class).hasMessage("OUT_OF_RANGE: that was all");
    }

    @Test
    void streamsBothWaysAfterBasicToAPlainBackEnd() throws Exception {
        serve(InsecureServerCredentials.create(), "basic", new String[0], "Protocol=h2c");
        assertThatThrownBy(call(TlsChannelCredentials.newBuilder(), new Metadata(), CHAT)::read)
                .hasMessageStartingWith("UNAUTHENTICATED");
        Metadata basic = new Metadata();
        basic.put(key("authorization"), Client.basic(user, Gateway.PASSWORD).split(": ")[1]);
        converse(call(TlsChannelCredentials.newBuilder(), basic, CHAT));
        // The server tells of this error in one block of headers.
        assertThatThrownBy(call(
                        TlsChannelCredentials.newBuilder(),
                        basic,
                        CHAT.toBuilder().setFullMethodName("test.Echo/Other").build())::read)
                .hasMessageStartingWith("UNIMPLEMENTED: Method not found");
        BlockingClientCall<String, String> left = call(TlsChannelCredentials.newBuilder(), basic, CHAT);
        left.read();
        left.cancel("no longer wanted", null);
        assertThat(cancelled.await(10, TimeUnit.SECONDS)).isTrue();
    }

    @Test
    void streamsBothWaysAfterACertificateToABackEndWithTls() throws Exception {
        TestIdentity own = gateway.authority.issue("localhost");
        Path authority = gateway.write("grpc-authority.pem", gateway.authority.certificatePem());
        serve(
                TlsServerCredentials.create(bytes(own.certificatePem()), bytes(own.keyPem())),
                "certificate",
                new String[] {"ClientCert=require", "ClientCert.CAFile=" + authority},
                "Protocol=h2",
                "UseSSL=true",
                "SSLCACertificateFile=" + authority);
        TestIdentity caller = gateway.authority.issue(user);
        converse(call(
                TlsChannelCredentials.newBuilder().keyManager(bytes(caller.certificatePem()), bytes(caller.keyPem())),
                new Metadata(),
                CHAT));
    }
}
