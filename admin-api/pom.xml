<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.gatehouse</groupId>
    <artifactId>gatehouse</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>gatehouse-admin-api</artifactId>
  <packaging>war</packaging>
  <description>The admin API</description>

  <dependencies>
    <!-- It and its libraries lie in the EAR. -->
    <dependency>
      <groupId>io.gatehouse</groupId>
      <artifactId>gatehouse-ejb</artifactId>
      <type>ejb</type>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>jakarta.platform</groupId>
      <artifactId>jakarta.jakartaee-api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.microprofile.openapi</groupId>
      <artifactId>microprofile-openapi-api</artifactId>
      <version>4.1.1</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>io.smallrye</groupId>
        <artifactId>smallrye-open-api-maven-plugin</artifactId>
        <version>4.3.5</version>
        <executions>
          <execution>
            <goals>
              <goal>generate-schema</goal>
            </goals>
            <configuration>
              <outputDirectory>${project.build.outputDirectory}/io/gatehouse/api</outputDirectory>
              <outputFileTypeFilter>JSON</outputFileTypeFilter>
              <includeDependenciesScopes>provided</includeDependenciesScopes>
              <includeDependenciesTypes>ejb</includeDependenciesTypes>
              <scanPackages>io.gatehouse.api</scanPackages>
              <operationIdStrategy>CLASS_METHOD</operationIdStrategy>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
