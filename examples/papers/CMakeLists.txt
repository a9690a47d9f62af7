# A program for each paper, whose recipe is the file of its name. Build `cuffless_papers`, and see docs/papers.md.
add_library(cuffless_paper STATIC EXCLUDE_FROM_ALL paper.cpp)
target_link_libraries(cuffless_paper PUBLIC cuffless_methods PRIVATE cuffless_settings)

cuffless_require(libsvm)
cuffless_program(paper_fusion SOURCES fusion.cpp fusion_bank.cpp fusion_tables.cpp LIBRARIES cuffless_paper)
cuffless_program(paper_thesis SOURCES thesis.cpp thesis_models.cpp LIBRARIES cuffless_paper)
cuffless_program(paper_rinkevicius SOURCES rinkevicius.cpp rinkevicius_model.cpp LIBRARIES cuffless_paper)
cuffless_program(paper_lee SOURCES lee.cpp lee_peers.cpp lee_signals.cpp lee_tables.cpp
                 LIBRARIES cuffless_paper libsvm::svm)
cuffless_program(paper_kasbekar SOURCES kasbekar.cpp kasbekar_model.cpp kasbekar_segments.cpp kasbekar_tables.cpp
                 LIBRARIES cuffless_paper)

set(papers paper_fusion paper_thesis paper_rinkevicius paper_lee paper_kasbekar)
set_target_properties(${papers} PROPERTIES EXCLUDE_FROM_ALL ON UNITY_BUILD ON)
cuffless_optimise(1 cuffless_paper ${papers})
add_custom_target(cuffless_papers)
add_dependencies(cuffless_papers ${papers})
