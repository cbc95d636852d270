package io.gatehouse.it.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jboss.arquillian.container.spi.client.container.DeployableContainer;
import org.jboss.arquillian.container.spi.client.container.DeploymentException;
import org.jboss.arquillian.container.spi.context.ContainerContext;
import org.jboss.arquillian.container.spi.event.container.AfterStart;
import org.jboss.arquillian.core.api.Instance;
import org.jboss.arquillian.core.api.annotation.Inject;
import org.jboss.arquillian.core.api.annotation.Observes;
import org.jboss.arquillian.core.spi.LoadableExtension;
import org.jboss.shrinkwrap.api.Archive;
import org.jboss.shrinkwrap.api.ShrinkWrap;
import org.jboss.shrinkwrap.api.asset.StringAsset;
import org.jboss.shrinkwrap.api.importer.ZipImporter;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.jboss.shrinkwrap.api.spec.JavaArchive;
import org.jboss.shrinkwrap.api.spec.WebArchive;

/** Deploys the built EAR and the example WARs once, when the server has started, instead of once for each class. */
public final class SuiteDeployment implements LoadableExtension {

    private static DeployableContainer<?> server;
    private static ContainerContext context;
    private static Archive<?> gateway;

    @Inject
    private Instance<ContainerContext> containerContext;

    @Override
    public void register(ExtensionBuilder builder) {
        builder.observer(SuiteDeployment.class);
    }

    public void deploy(@Observes AfterStart started) throws DeploymentException, IOException {
        server = started.getDeployableContainer();
        context = containerContext.get();
        gateway = ear();
        server.deploy(gateway);
        String signer = Gateway.get()
                .database
                .sql("SELECT encode(certificate, 'hex') FROM gateway_key WHERE certificate IS NOT NULL")
                .get(0);
        Files.writeString(
                Gateway.get().signerFile(),
                TestIdentity.pem("CERTIFICATE", HexFormat.of().parseHex(signer)));
        server.deploy(archive("../examples/token-war/target/token-example.war").as(WebArchive.class));
        server.deploy(archive("../examples/form-war/target/form-example.war").as(WebArchive.class));
    }

    /** Deploys the EAR again, with settings that take the place of the server's own. */
    static void redeploy(String properties) {
        inContext(() -> {
            server.undeploy(gateway);
            requireAllFreed();
            gateway = ear().addAsLibrary(ShrinkWrap.create(JavaArchive.class, "settings.jar")
                    .addAsManifestResource(
                            new StringAsset("config_ordinal=1000\n" + properties), "microprofile-config.properties"));
            server.deploy(gateway);
        });
    }

    /** The example of form login once more, at /NAME and with further context parameters, until it is closed. */
    public static AutoCloseable deployFormExample(String name, Map<String, String> settings) throws IOException {
        String parameters = settings.entrySet().stream()
                .map(each -> "<context-param><param-name>%s</param-name><param-value>%s</param-value></context-param>"
                        .formatted(each.getKey(), each.getValue()))
                .collect(Collectors.joining());
        WebArchive war = ShrinkWrap.create(ZipImporter.class, name + ".war")
                .importFrom(new File("../examples/form-war/target/form-example.war"))
                .as(WebArchive.class);
        war.delete("WEB-INF/web.xml");
        war.setWebXML(new StringAsset(Files.readString(Path.of("../examples/form-war/src/main/webapp/WEB-INF/web.xml"))
                .replace("</web-app>", parameters + "</web-app>")));
        inContext(() -> server.deploy(war));
        return () -> inContext(() -> server.undeploy(war));
    }

    private interface Deployment {
        void run() throws DeploymentException;
    }

    private static void inContext(Deployment work) {
        context.activate(System.getProperty("arquillian.launch"));
        try {
            work.run();
        } catch (DeploymentException e) {
            throw new IllegalStateException(e);
        } finally {
            context.deactivate();
        }
    }

    private static EnterpriseArchive ear() {
        return archive("../ear/target/gatehouse.ear").as(EnterpriseArchive.class);
    }

    private static ZipImporter archive(String path) {
        File file = new File(path);
        return ShrinkWrap.create(ZipImporter.class, file.getName()).importFrom(file);
    }

    private static void requireAllFreed() {
        Gateway undeployed = Gateway.get();
        if (!Gateway.THROUGH_CONTAINER) {
            assertThat(List.of(undeployed.httpPort, undeployed.httpsPort, undeployed.adminPort))
                    .noneMatch(Programs::isListening);
        }
        // Only the embedded server's threads can be seen from here.
        await().untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet())
                .extracting(Thread::getName)
                .noneMatch(name -> name.startsWith("gatehouse-")));
    }
}
