package io.gatehouse.api;

import jakarta.ws.rs.core.Application;
import java.util.Set;
import org.eclipse.microprofile.openapi.annotations.OpenAPIDefinition;
import org.eclipse.microprofile.openapi.annotations.enums.SecuritySchemeType;
import org.eclipse.microprofile.openapi.annotations.info.Info;
import org.eclipse.microprofile.openapi.annotations.security.SecurityRequirement;
import org.eclipse.microprofile.openapi.annotations.security.SecurityScheme;
import org.eclipse.microprofile.openapi.annotations.servers.Server;

/** The resources of the admin API. */
@OpenAPIDefinition(
        info = @Info(title = "Gatehouse admin API", version = "1"),
        servers = @Server(url = "/_gatehouse/api"),
        security = @SecurityRequirement(name = "token"))
@SecurityScheme(securitySchemeName = "token", type = SecuritySchemeType.HTTP, scheme = "bearer")
public class AdminApi extends Application {
    @Override
    public Set<Class<?>> getClasses() {
        return Set.of(
                UserResource.class,
                GroupResource.class,
                SessionResource.class,
                RevisionResource.class,
                CertificateResource.class,
                GatewayResource.class,
                ProblemMapper.class);
    }
}
