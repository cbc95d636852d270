package io.gatehouse.launcher.run;

import java.nio.file.Path;
import java.util.function.BiFunction;
import org.glassfish.embeddable.BootstrapProperties;
import org.glassfish.embeddable.GlassFish;
import org.glassfish.embeddable.GlassFishException;
import org.glassfish.embeddable.GlassFishProperties;
import org.glassfish.embeddable.GlassFishRuntime;

/** Boots Payara and deploys the EAR. It runs in the server's own class loader, so it uses only JDK and Payara types. */
public final class EmbeddedPayara implements BiFunction<Path, Path, AutoCloseable> {

    /** Returns what stops the server again. */
    @Override
    public AutoCloseable apply(Path domain, Path ear) {
        try {
            GlassFishProperties properties = new GlassFishProperties();
            properties.setConfigFileURI(domain.toUri().toString());
            GlassFish server = GlassFishRuntime.bootstrap(
                            new BootstrapProperties(), getClass().getClassLoader())
                    .newGlassFish(properties);
            server.start();
            // A failed deployment returns null and does not throw.
            String name = server.getDeployer()
                    .deploy(ear.toFile(), "--name", "gatehouse", "--properties", "implicitCdiEnabled=false");
            if (name == null) {
                server.dispose();
                throw new IllegalStateException("The deployment failed.");
            }

            return server::dispose;
        } catch (GlassFishException e) {
            throw new IllegalStateException(e);
        }
    }
}
